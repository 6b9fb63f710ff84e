#include <dg_dissipation/dissipation/postprocessor.h>

#include <mutex>

#include "dissipation/back_end.h"

namespace DGDissipation
{
  template <int dim>
  struct DissipationPostprocessor<dim>::Implementation
  {
    Implementation(const internal::Mappings<dim> &mappings,
                   const dealii::DoFHandler<dim> &dof_handler,
                   const ViscousForm<dim>        &form,
                   const LiftingSpace             lifting)
      : back_end(internal::make_back_end(mappings, dof_handler, form, lifting))
    {}

    const std::unique_ptr<internal::BackEnd<dim>> back_end;

    /// The public functions are const, but share the buffers of the back end.
    std::mutex mutex;
  };

  template <int dim>
  DissipationPostprocessor<dim>::DissipationPostprocessor(
    const dealii::Mapping<dim>    &mapping,
    const dealii::DoFHandler<dim> &dof_handler,
    const ViscousForm<dim>        &form,
    const LiftingSpace             lifting)
    : implementation(std::make_unique<Implementation>(
        internal::Mappings<dim>(mapping), dof_handler, form, lifting))
  {}

  template <int dim>
  DissipationPostprocessor<dim>::DissipationPostprocessor(
    const dealii::hp::MappingCollection<dim> &mappings,
    const dealii::DoFHandler<dim>            &dof_handler,
    const ViscousForm<dim>                   &form,
    const LiftingSpace                        lifting)
    : implementation(std::make_unique<Implementation>(
        internal::Mappings<dim>(mappings), dof_handler, form, lifting))
  {}

  template <int dim>
  DissipationPostprocessor<dim>::DissipationPostprocessor(
    DissipationPostprocessor &&other) noexcept = default;

  template <int dim>
  DissipationPostprocessor<dim> &
  DissipationPostprocessor<dim>::operator=(DissipationPostprocessor &&other) noexcept = default;

  template <int dim>
  DissipationPostprocessor<dim>::~DissipationPostprocessor() = default;

  template <int dim>
  Dissipation
  DissipationPostprocessor<dim>::split(const Input &input) const
  {
    const std::lock_guard lock(implementation->mutex);
    implementation->back_end->import(input.solution);
    internal::FullSplit result = implementation->back_end->split(
      {input.trace_dof_handler, input.trace, input.trace_components});
    return std::move(static_cast<Dissipation &>(result));
  }

  template <int dim>
  LiftedFlux<dim>
  DissipationPostprocessor<dim>::flux(const Input &input) const
  {
    const std::lock_guard lock(implementation->mutex);
    implementation->back_end->import(input.solution);
    return implementation->back_end->lifted_flux(
      {input.trace_dof_handler, input.trace, input.trace_components});
  }

  template class DissipationPostprocessor<1>;
  template class DissipationPostprocessor<2>;
  template class DissipationPostprocessor<3>;
} // namespace DGDissipation
