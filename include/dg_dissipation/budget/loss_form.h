#ifndef dg_dissipation_budget_loss_form_h
#define dg_dissipation_budget_loss_form_h

#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>
#include <deal.II/grid/tria.h>

#include <dg_dissipation/viscous/penalty.h>

#include <functional>

namespace DGDissipation
{
  /// A quadrature point of a face. Either cell may be a ghost.
  template <int dim>
  struct FacePoint : Face<dim>
  {
    /// On a periodic face it is the position on the side of Face::cell.
    dealii::Point<dim> position;

    /// The unit normal out of Face::cell.
    dealii::Tensor<1, dim> normal;

    /// @f$u^+@f$, on the side of Face::cell.
    dealii::Tensor<1, dim> velocity;

    /// @f$u^-@f$. On the boundary it is the mirror image; see LossForm.
    dealii::Tensor<1, dim> neighbor_velocity;
  };

  /**
   * Says where a term takes its energy. On one cell, @f$u \cdot r@f$ holds transport as well as
   * loss, so the place needs the form
   * @f[ \sum_F \int_F \alpha |[u]|^2 + \alpha_n ([u]\cdot n)^2
   *     + \sum_K \beta \int_K (\mathrm{div}\, u)^2 . @f]
   * The two cells of a face share its loss evenly.
   *
   * A boundary face counts as half a face to the mirror image. So @f$[u]@f$ is @f$2(u - g)@f$ in
   * the components that ViscousForm::boundaries prescribes, and zero in the others.
   *
   * A function that is not given stands for zero. The others are evaluated at each use, so what
   * they refer to may change, and must stay alive. Their values must be finite.
   */
  template <int dim>
  struct LossForm
  {
    /// @f$\alpha@f$.
    std::function<double(const FacePoint<dim> &)> jump = {};

    /// @f$\alpha_n@f$, as for a continuity penalty.
    std::function<double(const FacePoint<dim> &)> normal_jump = {};

    /// @f$\beta@f$ on a locally owned cell, as for a divergence penalty.
    std::function<double(const typename dealii::Triangulation<dim>::cell_iterator &)> divergence =
      {};

    /// Gauss points per axis. Zero stands for FiniteElement::degree + 1 of the velocity.
    unsigned int n_q_points_1d = 0;
  };

  /// @f$\alpha = \frac\theta2 |\{u\}\cdot n|@f$. The upwind flux has @p theta = 1.
  template <int dim>
  LossForm<dim>
  upwind_loss(double theta = 1, unsigned int n_q_points_1d = 0);

  /**
   * @f$\alpha = \zeta \max(|u^+\cdot n|, |u^-\cdot n|)@f$. The local Lax-Friedrichs flux of
   * @f$u \otimes u@f$ has @p zeta = 1.
   */
  template <int dim>
  LossForm<dim>
  lax_friedrichs_loss(double zeta = 1, unsigned int n_q_points_1d = 0);
} // namespace DGDissipation

#endif
