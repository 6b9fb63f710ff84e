#include <deal.II/dofs/dof_tools.h>

#include <deal.II/fe/fe_system.h>

#include <dg_dissipation/dissipation/postprocessor.h>

#include "base/collective_error.h"
#include "dissipation/supplied_trace.h"
#include "viscous/user_form.h"

namespace DGDissipation
{
  using namespace dealii;

  template <int dim>
  struct DissipationPostprocessor<dim>::Implementation
  {
    Implementation(const Mapping<dim>     &mapping,
                   const DoFHandler<dim>  &dof_handler,
                   const ViscousForm<dim> &form,
                   const LiftingSpace      lifting)
      : user(mapping, dof_handler, form, AffineConstraints<double>())
      , postprocessor(user.form, lifting)
    {}

    internal::NodalDissipation
    compute(const Input &input, std::vector<internal::NodalVector> *flux)
    {
      user.import(input.solution);
      if (input.trace_dof_handler == nullptr &&
          user.form.traits.trace == internal::SchemeTraits::Trace::supplied)
        throw internal::InputError(std::string(user.form.traits.name) +
                                   " needs the trace as an argument.");
      if (input.trace_dof_handler == nullptr)
        return postprocessor.compute(user.nodal, nullptr, flux);

      const auto trace = internal::evaluate_supplied_trace(
        user.form, *input.trace_dof_handler, input.trace, input.trace_components);
      return postprocessor.compute(user.nodal, &trace, flux);
    }

    internal::UserForm<dim>           user;
    internal::NodalPostprocessor<dim> postprocessor;

    /// Made when a flux is first asked for.
    std::shared_ptr<DoFHandler<dim>> flux_dof_handler;
  };

  template <int dim>
  DissipationPostprocessor<dim>::DissipationPostprocessor(const Mapping<dim>     &mapping,
                                                          const DoFHandler<dim>  &dof_handler,
                                                          const ViscousForm<dim> &form,
                                                          const LiftingSpace      lifting)
    : implementation(std::make_unique<Implementation>(mapping, dof_handler, form, lifting))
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
    const std::lock_guard      lock(implementation->user.mutex);
    internal::NodalDissipation result = implementation->compute(input, nullptr);
    return std::move(static_cast<Dissipation &>(result));
  }

  template <int dim>
  LiftedFlux<dim>
  DissipationPostprocessor<dim>::flux(const Input &input) const
  {
    const std::lock_guard lock(implementation->user.mutex);
    implementation->user.space.check_size(dim);

    std::vector<internal::NodalVector> columns;
    implementation->compute(input, &columns);

    const DoFHandler<dim>    &nodal_dofs = implementation->user.space.dof_handler;
    const FiniteElement<dim> &nodal      = nodal_dofs.get_fe();
    auto                     &flux_dofs  = implementation->flux_dof_handler;
    if (!flux_dofs)
      {
        flux_dofs = std::make_shared<DoFHandler<dim>>(nodal_dofs.get_triangulation());
        flux_dofs->distribute_dofs(
          FESystem<dim>(nodal.base_element(0), nodal.n_components() * dim));
      }

    LiftedFlux<dim> result{flux_dofs, {}};
    if (internal::is_serial(implementation->user.space.communicator()))
      result.values.reinit(flux_dofs->n_dofs());
    else
      result.values.reinit(flux_dofs->locally_owned_dofs(),
                           DoFTools::extract_locally_relevant_dofs(*flux_dofs),
                           implementation->user.space.communicator());

    std::vector<types::global_dof_index> from(nodal.n_dofs_per_cell());
    std::vector<types::global_dof_index> to(dim * from.size());
    auto                                 target = flux_dofs->begin_active();
    for (auto cell = nodal_dofs.begin_active(); cell != nodal_dofs.end(); ++cell, ++target)
      if (cell->is_locally_owned())
        {
          cell->get_dof_indices(from);
          target->get_dof_indices(to);
          for (unsigned int i = 0; i < from.size(); ++i)
            for (unsigned int d = 0; d < dim; ++d)
              {
                const auto [c, node] = nodal.system_to_component_index(i);
                result.values(to[target->get_fe().component_to_system_index(c * dim + d, node)]) =
                  columns[d](from[i]);
              }
        }
    result.values.update_ghost_values();
    return result;
  }

  template class DissipationPostprocessor<1>;
  template class DissipationPostprocessor<2>;
  template class DissipationPostprocessor<3>;
} // namespace DGDissipation
