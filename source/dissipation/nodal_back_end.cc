#include "dissipation/nodal_back_end.h"

#include <deal.II/fe/fe_system.h>

#include "base/evaluator.h"
#include "dissipation/supplied_trace.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// The integral of a.b with the rule 0 of @p space. Without fields, the volume.
    template <int dim>
    double
    integrate_product(const BrokenSpace<dim> &space, const NodalVector *a, const NodalVector *b)
    {
      const auto &loops = space.matrix_free();
      double      sum   = 0;
      dispatch_components<dim>(space.local_space, [&](const auto n_components) {
        CellEvaluator<dim, decltype(n_components)::value> first(space), other(space);
        auto                                             &second = a == b ? first : other;
        for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
          {
            first.reinit(batch);
            if (a != nullptr)
              first.gather_evaluate(*a, dealii::EvaluationFlags::values);
            if (a != b)
              {
                second.reinit(batch);
                second.gather_evaluate(*b, dealii::EvaluationFlags::values);
              }
            Simd product = 0.;
            for (unsigned int q = 0; q < first.n_q_points; ++q)
              product += a != nullptr ?
                           first.JxW(q) * inner(first.get_value(q), second.get_value(q)) :
                           first.JxW(q);
            sum += sum_lanes(product, loops.n_active_entries_per_cell_batch(batch));
          }
      });
      return dealii::Utilities::MPI::sum(sum, space.communicator());
    }


  } // namespace


  template <int dim>
  NodalBackEnd<dim>::NodalBackEnd(const dealii::Mapping<dim>    &mapping,
                                  const dealii::DoFHandler<dim> &dof_handler,
                                  const ViscousForm<dim>        &form,
                                  const LiftingSpace             lifting)
    : BackEnd<dim>(dof_handler, form)
    , user(mapping, dof_handler, form, dealii::AffineConstraints<double>())
    , lifting(lifting)
    , postprocessor(user.form, lifting)
  {
    if (form.conserved)
      conserved.emplace(user);
  }


  template <int dim>
  void
  NodalBackEnd<dim>::import(const VectorReader &solution)
  {
    user.import(solution);
    if (conserved)
      conserved->divide_by_density();
  }


  template <int dim>
  FullSplit
  NodalBackEnd<dim>::compute(const SuppliedTrace<dim> &trace, std::vector<NodalVector> *flux)
  {
    if (trace.dof_handler == nullptr && user.form.traits.trace == SchemeTraits::Trace::supplied)
      throw InputError(std::string(user.form.traits.name) + " needs the trace as an argument.");
    if (trace.dof_handler == nullptr)
      return postprocessor.compute(user.nodal, nullptr, flux);

    const auto values =
      evaluate_supplied_trace(user.form, *trace.dof_handler, trace.reader, trace.components);
    return postprocessor.compute(user.nodal, &values, flux);
  }


  template <int dim>
  FullSplit
  NodalBackEnd<dim>::split(const SuppliedTrace<dim> &trace)
  {
    FullSplit result = compute(trace, nullptr);
    if (conserved)
      result.compressible = conserved->compute_parts();
    return result;
  }


  template <int dim>
  LiftedFlux<dim>
  NodalBackEnd<dim>::lifted_flux(const SuppliedTrace<dim> &trace)
  {
    user.space.check_size(dim);
    std::vector<NodalVector> columns;
    compute(trace, &columns);

    const dealii::DoFHandler<dim>    &nodal_dofs = user.space.dof_handler;
    const dealii::FiniteElement<dim> &nodal      = nodal_dofs.get_fe();
    if (!flux_dofs)
      {
        flux_dofs = std::make_shared<dealii::DoFHandler<dim>>(nodal_dofs.get_triangulation());
        flux_dofs->distribute_dofs(
          dealii::FESystem<dim>(nodal.base_element(0), nodal.n_components() * dim));
      }
    LiftedFlux<dim> result = allocate_flux<dim>(flux_dofs);

    // In both spaces a cell has consecutive entries, by component and then by node.
    const std::size_t n_nodes = nodal.base_element(0).n_dofs_per_cell();
    auto              target  = flux_dofs->begin_active();
    for (auto cell = nodal_dofs.begin_active(); cell != nodal_dofs.end(); ++cell, ++target)
      if (cell->is_locally_owned())
        {
          double *entry = &result.values(target->dof_index(0));
          for (std::size_t c = 0; c < nodal.n_components(); ++c)
            for (NodalVector &column : columns)
              entry = std::copy_n(&column(cell->dof_index(0)) + c * n_nodes, n_nodes, entry);
        }
    result.values.update_ghost_values();
    return result;
  }


  template <int dim>
  double
  NodalBackEnd<dim>::volume() const
  {
    return integrate_product<dim>(user.space, nullptr, nullptr);
  }


  template <int dim>
  double
  NodalBackEnd<dim>::kinetic_energy() const
  {
    return conserved ? conserved->kinetic_energy :
                       integrate_product(user.space, &user.nodal, &user.nodal) / 2;
  }


  template <int dim>
  std::optional<double>
  NodalBackEnd<dim>::energy_rate(const bool are_integrals)
  {
    if (conserved)
      return conserved->energy_rate(are_integrals);
    if (are_integrals)
      return std::nullopt;

    if (buffer.size() == 0)
      user.space.initialize_vector(buffer);
    user.to_nodal(buffer);
    return integrate_product(user.space, &user.nodal, &buffer);
  }


  template class NodalBackEnd<1>;
  template class NodalBackEnd<2>;
  template class NodalBackEnd<3>;
} // namespace DGDissipation::internal
