#include "viscous/user_form.h"

#include <deal.II/dofs/dof_tools.h>

#include "base/collective.h"
#include "base/evaluator.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    std::string
    find_constraint_misfit(const AffineConstraints<double> &constraints,
                           const DoFHandler<dim>           &dof_handler)
    {
      if (constraints.n_constraints() > 0 && !constraints.is_closed())
        return "The constraints are not closed.";

      const IndexSet &stored = constraints.get_local_lines();
      bool            fits   = stored.size() == 0 || stored.size() == dof_handler.n_dofs();
      for (const auto &line : constraints.get_lines())
        {
          fits = fits && line.index < dof_handler.n_dofs();
          for (const auto &entry : line.entries)
            fits = fits && entry.first < dof_handler.n_dofs();
        }
      if (!fits)
        return "The constraints belong to another DoFHandler.";

      if (stored.size() > 0)
        if (const IndexSet active = DoFTools::extract_locally_active_dofs(dof_handler);
            (active & stored).n_elements() < active.n_elements())
          return "The constraints do not cover the locally relevant unknowns.";
      return {};
    }
  } // namespace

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
            space_data_of(viscous_form, element.local_space))
    , form(space, viscous_form, &dof_handler)
    , is_one_to_one(constraints.n_constraints() == 0 &&
                    dof_handler.get_fe(element.fe_index).max_dofs_per_face() == 0 &&
                    dof_handler.get_fe(element.fe_index).n_dofs_per_cell() ==
                      element.shape_functions.size())
    , fingerprint(Mappings<dim>(mapping), dof_handler)
  {
    if (!form.traits.has_faces() && !element.is_continuous)
      throw InputError("Scheme::conforming needs the continuous element FE_Q.");
    throw_on_all_ranks(find_constraint_misfit(constraints, dof_handler), space.communicator());

    const auto                           &loops = space.matrix_free();
    const IndexSet                       &owned = dof_handler.locally_owned_dofs();
    CellGather<dim>                       gather(space.mapping, dof_handler, element, constraints);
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
  void
  UserForm<dim>::prepare()
  {
    fingerprint.check(field->values.get_mpi_communicator());
    form.update_viscosity();
  }

  template <int dim>
  void
  UserForm<dim>::import(const VectorReader &reader)
  {
    prepare();
    field->view(reader);
    to_nodal(nodal);
  }

  template <int dim>
  template <typename Use>
  void
  UserForm<dim>::for_each_batch(const bool are_integrals, const Use &use) const
  {
    dispatch_components<dim>(space.local_space, [&](const auto n_components) {
      CellEvaluator<dim, decltype(n_components)::value> cell(space);
      for (unsigned int batch = 0; batch < transfers.size(); ++batch)
        {
          cell.reinit(batch);
          Simd *const values = cell.begin_dof_values();
          transfers[batch].read(field->entries(), values);
          if (are_integrals)
            element.to_nodal_integrals(values);
          else
            element.to_nodal(values);
          use(cell, batch);
        }
    });
  }

  template <int dim>
  void
  UserForm<dim>::to_nodal(NodalVector &target, const bool are_integrals) const
  {
    for_each_batch(are_integrals,
                   [&](const auto &cell, unsigned int) { cell.set_dof_values(target); });
  }

  template <int dim>
  void
  UserForm<dim>::import_and_apply(const VectorReader &reader, NodalVector &integrals)
  {
    // The cell term is taken while the values are in the cache.
    prepare();
    field->view(reader);
    for_each_batch(false, [&](auto &cell, const unsigned int batch) {
      cell.set_dof_values(nodal);
      form.apply_on_cell(cell, batch, 1);
      cell.set_dof_values(integrals);
    });
    form.add_face_terms(integrals, nodal, 1, false);
  }

  template <int dim>
  void
  UserForm<dim>::export_integrals(const NodalVector &integrals, double *entries) const
  {
    if (!is_one_to_one)
      std::fill_n(entries, field->n_local_entries(), 0.);
    dispatch_components<dim>(space.local_space, [&](const auto n_components) {
      CellEvaluator<dim, decltype(n_components)::value> cell(space);
      for (unsigned int batch = 0; batch < transfers.size(); ++batch)
        {
          cell.reinit(batch);
          cell.read_dof_values(integrals);
          Simd *const values = cell.begin_dof_values();
          element.to_nodal(values, true);
          transfers[batch].write_transposed(!is_one_to_one, values, entries);
        }
    });
  }

  template class UserForm<1>;
  template class UserForm<2>;
  template class UserForm<3>;
} // namespace DGDissipation::internal
