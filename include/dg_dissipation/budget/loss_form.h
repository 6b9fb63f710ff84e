#ifndef dg_dissipation_budget_loss_form_h
#define dg_dissipation_budget_loss_form_h

#include <deal.II/grid/tria.h>

#include <dg_dissipation/viscous/face_point.h>

#include <functional>

namespace DGDissipation
{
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

    /// Points per axis, of the family that the ViscousForm has. Zero stands for
    /// FiniteElement::degree + 1 of the velocity.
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
