#ifndef dg_dissipation_dissipation_form_check_h
#define dg_dissipation_dissipation_form_check_h

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/lac/affine_constraints.h>

#include <dg_dissipation/base/compatibility.h>
#include <dg_dissipation/base/mappings.h>
#include <dg_dissipation/base/operator_access.h>
#include <dg_dissipation/viscous/viscous_form.h>

#include <string>

namespace DGDissipation
{
  /// What check_form() has found. It is the same on all ranks.
  struct FormCheck
  {
    /// Whether the form is the operator's, to ten digits.
    bool agrees = false;

    /// Dissipation::total() over @f$u \cdot Au@f$, minus one.
    double difference = 0;

    /// A few sentences for a reader. If the two differ, they say what would make them agree, where
    /// that was found.
    std::string message;
  };

  namespace internal
  {
    /// `apply()` takes the vector that @p argument has written, and returns the result.
    template <int dim>
    FormCheck
    check_form(const Mappings<dim>                     &mappings,
               const dealii::DoFHandler<dim>           &dof_handler,
               const ViscousForm<dim>                  &form,
               const VectorWriter                      &argument,
               const std::function<VectorReader()>     &apply,
               const dealii::AffineConstraints<double> &constraints);
  } // namespace internal

  /**
   * Holds a @p form against the viscous operator of a solver, on rough random fields. Call it once:
   * a smooth flow hides a wrong penalty or quadrature in @f$u \cdot Au@f$, but not in its numerical
   * part.
   *
   * `apply(r, u)` sets @f$r_i = \nu a_h(u, \varphi_i)@f$, with or without boundary data. Both
   * vectors are like @p model, and have no ghost entries if they are of Trilinos or PETSc. The
   * fields obey the @p constraints, without their inhomogeneities. @p mapping may be an
   * hp::MappingCollection.
   *
   * Collective. If the two differ, it fits a factor to each term of the form, and tries other
   * quadratures, stresses and penalties. That costs about a hundred calls of the postprocessor.
   * Scheme::hdg and ConservedVariables are refused.
   */
  template <int dim, typename MappingType, typename VectorType>
  FormCheck
  check_form(
    const MappingType                       &mapping,
    const dealii::DoFHandler<dim>           &dof_handler,
    const ViscousForm<dim>                  &form,
    const VectorType                        &model,
    const internal::OperatorOn<VectorType>  &apply,
    const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>())
  {
    VectorType u, r;
    const auto reset = [&](VectorType &vector) {
      internal::reinit_for_writing(vector,
                                   model,
                                   dof_handler.locally_owned_dofs(),
                                   internal::compatibility::communicator(dof_handler));
    };
    reset(u);
    return internal::check_form(
      internal::Mappings<dim>(mapping),
      dof_handler,
      form,
      internal::writer_of(u),
      [&] {
        reset(r);
        apply(r, u);
        return internal::reader_of(r);
      },
      constraints);
  }
} // namespace DGDissipation

#endif
