#ifndef dg_dissipation_flow_nodal_fields_h
#define dg_dissipation_flow_nodal_fields_h

// What FlowSolver does with nodal vectors when it hands the solution to others.

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_accessor.h>

#include <deal.II/fe/fe_values.h>

#include <algorithm>
#include <numeric>

#include "base/broken_space.h"
#include "base/piola.h"
#include "flow/equations/scheme_settings.h"
#include "flow/flow_fields.h"
#include "flow/flow_state.h"

namespace DGDissipation::internal
{
  /// Turns integrals over cells into means, and components on the unit cell into physical ones.
  template <int dim>
  void
  convert_to_physical(FlowFields<dim> &fields, const Method method)
  {
    const dealii::FiniteElement<dim> &fe = fields.dof_handler->get_fe();
    const dealii::QGauss<dim>         nodes(fe.degree + 1);
    dealii::FEValues<dim>             geometry(*fields.mesh->mapping,
                                   fe.base_element(0),
                                   nodes,
                                   dealii::update_jacobians | dealii::update_JxW_values);

    for (const auto &cell : fields.dof_handler->active_cell_iterators())
      if (cell->is_locally_owned())
        {
          geometry.reinit(typename dealii::Triangulation<dim>::cell_iterator(cell));
          const std::vector<double> &weights = geometry.get_JxW_values();
          const double               volume  = std::accumulate(weights.begin(), weights.end(), 0.);
          fields.physical_dissipation[cell->active_cell_index()] /= volume;
          fields.numerical_dissipation[cell->active_cell_index()] /= volume;
          for (auto &[term, rates] : fields.other_dissipation)
            rates[cell->active_cell_index()] /= volume;

          double *values = &fields.velocity(cell->dof_index(0));
          for (unsigned int q = 0; q < nodes.size() && method == Method::hdiv_hdg; ++q, ++values)
            {
              dealii::Tensor<1, dim> velocity;
              for (std::size_t i = 0; i < dim; ++i)
                velocity[i] = values[i * nodes.size()];
              velocity = Piola<dim>(geometry.jacobian(q)).matrix * velocity;
              for (std::size_t i = 0; i < dim; ++i)
                values[i * nodes.size()] = velocity[i];
            }
        }
  }


  /// The cells of this rank, each with its entry of FlowState::cell_indices.
  template <int dim>
  auto
  indexed_cells(const Mesh<dim> &mesh, const dealii::DoFHandler<dim> &dofs)
  {
    std::vector<std::pair<std::uint64_t, typename dealii::DoFHandler<dim>::active_cell_iterator>>
      cells;
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        cells.emplace_back(0, cell);

    if (mesh.settings.is_structured())
      {
        for (auto &[index, cell] : cells)
          for (int d = dim - 1; d >= 0; --d)
            index = index * mesh.settings.cells[d] + mesh.position(cell)[d];
        return cells;
      }

    // Within a coarse cell, p4est deals the cells out to the ranks in the order of their CellId.
    std::sort(cells.begin(), cells.end(), [](const auto &a, const auto &b) {
      return a.second->id() < b.second->id();
    });
    std::vector<std::uint64_t> counts(mesh.triangulation.n_global_coarse_cells());
    for (const auto &[index, cell] : cells)
      ++counts[cell->id().get_coarse_cell_id()];

    const MPI_Comm             communicator = compatibility::communicator(dofs);
    const int                  n_coarse     = static_cast<int>(counts.size());
    std::vector<std::uint64_t> totals(n_coarse), next(n_coarse);
    MPI_Allreduce(counts.data(), totals.data(), n_coarse, MPI_UINT64_T, MPI_SUM, communicator);
    MPI_Scan(counts.data(), next.data(), n_coarse, MPI_UINT64_T, MPI_SUM, communicator);
    std::uint64_t before = 0;
    for (int c = 0; c < n_coarse; before += totals[c++])
      next[c] += before - counts[c];

    for (auto &[index, cell] : cells)
      index = next[cell->id().get_coarse_cell_id()]++;
    return cells;
  }


  /// Calls function(place in a nodal vector, active cell index) for each cell of this rank.
  template <int dim, typename Function>
  void
  for_each_place(const dealii::DoFHandler<dim> &dofs, const Function &function)
  {
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        function(place_of(cell), cell->active_cell_index());
  }


  /// Takes values from the order of the active cell indices to that of a nodal vector.
  template <int dim>
  std::vector<double>
  in_nodal_order(const dealii::DoFHandler<dim> &dofs, const dealii::Vector<double> &by_cell)
  {
    std::vector<double> values(dofs.n_locally_owned_dofs() / dofs.get_fe().n_dofs_per_cell());
    for_each_place(dofs, [&](auto place, auto index) { values[place] = by_cell[index]; });
    return values;
  }


  /// The other way round.
  template <int dim>
  dealii::Vector<double>
  by_active_index(const dealii::DoFHandler<dim> &dofs, const std::vector<double> &values)
  {
    dealii::Vector<double> by_cell(dofs.get_triangulation().n_active_cells());
    for_each_place(dofs, [&](auto place, auto index) { by_cell[index] = values[place]; });
    return by_cell;
  }


  /// A state whose values are the entries of @p nodal.
  template <int dim>
  FlowState
  view_as_state(const Mesh<dim> &mesh, const dealii::DoFHandler<dim> &dofs, NodalVector &nodal)
  {
    const unsigned int         values_per_cell = dofs.get_fe().n_dofs_per_cell();
    std::vector<std::uint64_t> indices(nodal.locally_owned_size() / values_per_cell);
    for (const auto &[index, cell] : indexed_cells(mesh, dofs))
      indices[nodal.get_partitioner()->global_to_local(cell->dof_index(0)) / values_per_cell] =
        index;
    return {{},
            std::move(indices),
            mesh.triangulation.n_global_active_cells(),
            values_per_cell,
            {nodal.begin(), nodal.locally_owned_size()}};
  }
} // namespace DGDissipation::internal

#endif
