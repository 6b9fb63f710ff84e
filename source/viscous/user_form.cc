#include "viscous/user_form.h"

#include <boost/container_hash/hash.hpp>

#include "base/collective_error.h"
#include "base/evaluator.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  template <int dim>
  UserForm<dim>::UserForm(const Mapping<dim>              &mapping,
                          const DoFHandler<dim>           &dof_handler,
                          const ViscousForm<dim>          &viscous_form,
                          const AffineConstraints<double> &constraints)
    : dof_handler(dof_handler)
    , element(dof_handler, viscous_form.components)
    , space(mapping,
            dof_handler.get_triangulation(),
            element.local_space,
            element.space_data(viscous_form.n_q_points_1d, !viscous_form.dirichlet_values.empty()))
    , form(space, viscous_form)
    , numbering(sample_numbering())
    , mesh_listener(
        dof_handler.get_triangulation().signals.any_change.connect([this] { mesh_changed = true; }))
  {
    if (viscous_form.scheme == Scheme::conforming && !element.is_continuous)
      throw InputError("Scheme::conforming needs the continuous element FE_Q.");
    throw_on_all_ranks(constraints.n_constraints() > 0 && !constraints.is_closed() ?
                         "The constraints are not closed." :
                         "",
                       space.communicator());

    const auto                           &loops = space.matrix_free();
    const IndexSet                       &owned = dof_handler.locally_owned_dofs();
    CellGather<dim>                       gather(mapping, dof_handler, element, constraints);
    std::vector<types::global_dof_index>  needed;
    std::vector<std::vector<GatherEntry>> entries(loops.n_cell_batches());
    for (unsigned int batch = 0; batch < entries.size(); ++batch)
      {
        for (unsigned int lane = 0; lane < loops.n_active_entries_per_cell_batch(batch); ++lane)
          gather.append(loops.get_cell_iterator(batch, lane), lane, entries[batch]);
        entries[batch].shrink_to_fit();
        for (const GatherEntry &entry : entries[batch])
          if (!owned.is_element(entry.index))
            needed.push_back(entry.index);
      }

    field = std::make_unique<GhostedField>(owned, std::move(needed), space.communicator());
    for (auto &list : entries)
      {
        for (GatherEntry &entry : list)
          entry.index = field->local_index(entry.index);
        transfers.emplace_back(element, std::move(list));
      }
    space.initialize_vector(nodal);
  }

  template <int dim>
  std::size_t
  UserForm<dim>::sample_numbering() const
  {
    std::size_t hash = dof_handler.n_dofs();
    if (hash == 0)
      return hash;

    std::vector<types::global_dof_index> indices(dof_handler.get_fe().n_dofs_per_cell());
    const unsigned int                   n_batches = space.matrix_free().n_cell_batches();
    for (unsigned int batch = 0; batch < n_batches; batch += 1 + n_batches / 8)
      {
        const auto cell = space.matrix_free().get_cell_iterator(batch, 0);
        typename DoFHandler<dim>::active_cell_iterator(
          &cell->get_triangulation(), cell->level(), cell->index(), &dof_handler)
          ->get_dof_indices(indices);
        boost::hash_range(hash, indices.begin(), indices.end());
      }
    return hash;
  }

  template <int dim>
  void
  UserForm<dim>::check_is_current() const
  {
    throw_on_all_ranks(mesh_changed || sample_numbering() != numbering ?
                         "The mesh or the numbering of the unknowns has changed since this object "
                         "was constructed. Construct a new one." :
                         "",
                       field->values.get_mpi_communicator());
  }

  template <int dim>
  void
  UserForm<dim>::import(const VectorReader &reader)
  {
    check_is_current();
    field->read(reader);
    dispatch_components<dim>(space.local_space, [&](const auto n_components) {
      CellEvaluator<dim, decltype(n_components)::value> cell(space);
      for (unsigned int batch = 0; batch < transfers.size(); ++batch)
        {
          cell.reinit(batch);
          Simd *const values = cell.begin_dof_values();
          transfers[batch].read(field->values.begin(), values);
          element.to_nodal(values);
          cell.set_dof_values(nodal);
        }
    });
  }

  template <int dim>
  void
  UserForm<dim>::export_integrals(const NodalVector &integrals)
  {
    field->values = 0;
    dispatch_components<dim>(space.local_space, [&](const auto n_components) {
      CellEvaluator<dim, decltype(n_components)::value> cell(space);
      for (unsigned int batch = 0; batch < transfers.size(); ++batch)
        {
          cell.reinit(batch);
          cell.read_dof_values(integrals);
          Simd *const values = cell.begin_dof_values();
          element.to_nodal(values, true);
          transfers[batch].add_transposed(values, field->values.begin());
        }
    });
    field->values.compress(VectorOperation::add);
  }

  template class UserForm<1>;
  template class UserForm<2>;
  template class UserForm<3>;
} // namespace DGDissipation::internal
