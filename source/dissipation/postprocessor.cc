#include <deal.II/dofs/dof_tools.h>

#include <deal.II/fe/fe_system.h>

#include <dg_dissipation/dissipation/postprocessor.h>

#include "base/collective.h"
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
    std::shared_ptr<DoFHandler<dim>>                   flux_dof_handler;
    std::shared_ptr<const Utilities::MPI::Partitioner> flux_partitioner;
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
        const MPI_Comm communicator = implementation->user.space.communicator();
        implementation->flux_partitioner =
          internal::is_serial(communicator) ?
            std::make_shared<Utilities::MPI::Partitioner>(flux_dofs->n_dofs()) :
            std::make_shared<Utilities::MPI::Partitioner>(
              flux_dofs->locally_owned_dofs(),
              DoFTools::extract_locally_relevant_dofs(*flux_dofs),
              communicator);
      }

    LiftedFlux<dim> result{flux_dofs, {}};
    result.values.reinit(implementation->flux_partitioner);

    // In both spaces a cell has consecutive entries, by component and then by node.
    const std::size_t n_nodes = nodal.base_element(0).n_dofs_per_cell();
    auto              target  = flux_dofs->begin_active();
    for (auto cell = nodal_dofs.begin_active(); cell != nodal_dofs.end(); ++cell, ++target)
      if (cell->is_locally_owned())
        {
          double *entry = &result.values(target->dof_index(0));
          for (std::size_t c = 0; c < nodal.n_components(); ++c)
            for (internal::NodalVector &column : columns)
              entry = std::copy_n(&column(cell->dof_index(0)) + c * n_nodes, n_nodes, entry);
        }
    result.values.update_ghost_values();
    return result;
  }

  template class DissipationPostprocessor<1>;
  template class DissipationPostprocessor<2>;
  template class DissipationPostprocessor<3>;
} // namespace DGDissipation
