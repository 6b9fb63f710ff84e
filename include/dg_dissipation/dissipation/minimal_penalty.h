#ifndef dg_dissipation_dissipation_minimal_penalty_h
#define dg_dissipation_dissipation_minimal_penalty_h

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/fe/component_mask.h>
#include <deal.II/fe/mapping.h>

#include <deal.II/hp/mapping_collection.h>

#include <deal.II/lac/vector.h>

#include <dg_dissipation/dissipation/lifting_space.h>
#include <dg_dissipation/viscous/viscous_form.h>

namespace DGDissipation
{
  /**
   * The smallest @f$\lambda@f$ of PenaltyOverH with which the numerical dissipation is
   * non-negative on every mesh of bricks, for @f$Q_k@f$ or @f$RT_{[k]}@f$ with @f$k@f$ = @p degree.
   *
   * | Scheme | LiftingSpace::gradient | LiftingSpace::tensor_product |
   * |--------|------------------------|------------------------------|
   * | SIP    | k(k+1)/2               | (k+1)(k+2)/2                 |
   * | HDG    | k(k+1)                 | (k+1)(k+2)                   |
   *
   * The first column is also the limit of stability. NIP, LDG and conforming methods need no
   * penalty, nor does HDG on @f$Q_k@f$. That of BR2 depends on the dimension, and is refused here.
   */
  double
  minimal_penalty(Scheme       scheme,
                  unsigned int degree,
                  LiftingSpace lifting = LiftingSpace::gradient);

  /**
   * The same for any @p stress, on squares or cubes, from an eigenvalue problem. Flat bricks need
   * more, unless the stress is Stress::gradient. For BR2 it is the @f$\eta@f$ that is safe on any
   * cell, which is the number of its faces.
   */
  template <int dim>
  double
  minimal_penalty(Scheme       scheme,
                  unsigned int degree,
                  Stress       stress,
                  LiftingSpace lifting = LiftingSpace::gradient);

  /**
   * The constant
   * @f[ C_K = \max_T \frac{\sum_F h \|T n\|_F^2}{\|T\|_K^2}, \quad h = |K|/|F|, @f]
   * over the lifting space of each locally owned cell, by CellAccessor::active_cell_index(). For
   * Raviart-Thomas elements only the tangential part of @f$T n@f$ counts.
   *
   * The numerical dissipation of a cell is non-negative if its @f$\lambda@f$ is at least
   * @f$C_K/2@f$ for SIP, or @f$C_K@f$ for HDG. On a brick @f$C_K@f$ is @f$k(k+1)@f$ for the
   * gradient lifting and @f$(k+1)(k+2)@f$ for the other. Other values come from an iteration and
   * are rounded up, by at most 0.15%. On simplices, with several elements and with hanging nodes on
   * periodic faces they are eigenvalues, and are not rounded.
   *
   * Collective. @p components and @p n_q_points_1d are as in ViscousForm.
   */
  template <int dim>
  dealii::Vector<double>
  trace_constants(const dealii::Mapping<dim>    &mapping,
                  const dealii::DoFHandler<dim> &dof_handler,
                  LiftingSpace                   lifting       = LiftingSpace::gradient,
                  const dealii::ComponentMask   &components    = {},
                  unsigned int                   n_q_points_1d = 0);

  /**
   * The same for the stress and the variable viscosity of a @p form, whose penalty and boundaries
   * do not matter:
   * @f[ C_K = \max_T \frac{\sum_F h (\nu_F\, CT n, CT n)_F}{(\nu\, CT, T)_K}. @f]
   * The value of a square or cube with constant viscosity is exact, and others are rounded up.
   */
  template <int dim>
  dealii::Vector<double>
  trace_constants(const dealii::Mapping<dim>    &mapping,
                  const dealii::DoFHandler<dim> &dof_handler,
                  const ViscousForm<dim>        &form,
                  LiftingSpace                   lifting = LiftingSpace::gradient);

  /// The same with a mapping for each element.
  template <int dim>
  dealii::Vector<double>
  trace_constants(const dealii::hp::MappingCollection<dim> &mappings,
                  const dealii::DoFHandler<dim>            &dof_handler,
                  const ViscousForm<dim>                   &form,
                  LiftingSpace                              lifting = LiftingSpace::gradient);
} // namespace DGDissipation

#endif
