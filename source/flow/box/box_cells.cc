#include "flow/box/box_cells.h"

#include <deal.II/dofs/dof_accessor.h>

#include <map>

#include "flow/box/simd/lines.h"

namespace DGDissipation::internal::box
{
  template <int dim>
  BoxGrid
  BoxCells::collect_cells(const Mesh<dim> &mesh, const dealii::DoFHandler<dim> &nodal_dofs)
  {
    BoxGrid box;
    box.dim          = dim;
    box.communicator = compatibility::communicator(mesh.triangulation);
    box.rank         = dealii::Utilities::MPI::this_mpi_process(box.communicator);
    box.n_ranks      = dealii::Utilities::MPI::n_mpi_processes(box.communicator);
    for (unsigned int d = 0; d < dim; ++d)
      box.axes[d] = mesh.settings.axis(d).scaled(mesh.stretch[d]);

    std::map<std::uint64_t, std::pair<BoxGrid::Cell, unsigned int>> sorted;
    for (const auto &cell : nodal_dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          BoxGrid::Cell entry{};
          std::copy_n(mesh.position(cell).begin(), dim, entry.position.begin());
          for (const unsigned int face : cell->face_indices())
            if (box.neighbor(entry.position, face / 2, face % 2))
              entry.neighbor_ranks[face] =
                cell->neighbor_or_periodic_neighbor(face)->subdomain_id();
          sorted[box.index(entry.position)] = {
            entry, nodal_dofs.locally_owned_dofs().index_within_set(cell->dof_index(0))};
        }
    for (const auto &[index, cell] : sorted)
      {
        box.cells.push_back(cell.first);
        first_dofs.push_back(cell.second);
      }
    return box;
  }


  template <int dim>
  BoxCells::BoxCells(const Mesh<dim>               &mesh,
                     const dealii::DoFHandler<dim> &nodal_dofs,
                     const SchemeSettings          &scheme)
    : sweeps(collect_cells(mesh, nodal_dofs), scheme)
  {}


  std::shared_ptr<const dealii::Utilities::MPI::Partitioner>
  BoxCells::make_partitioner(const std::size_t size) const
  {
    return std::make_shared<dealii::Utilities::MPI::Partitioner>(
      grid.n_batches() * size * n_lanes, 0, grid.communicator);
  }


  Pack
  BoxCells::nodal_factor(const std::size_t batch, const int i) const
  {
    return layout.is_dg ? 1. : sweeps.geometry[batch].volume * sweeps.geometry[batch].inverse_h[i];
  }


  void
  BoxCells::scale(const std::size_t batch, Pack *values, const bool to_nodal) const
  {
    for (int i = 0; i < layout.dim && !layout.is_dg; ++i)
      {
        const Pack factor = to_nodal ? nodal_factor(batch, i) : 1. / nodal_factor(batch, i);
        for (const Pack *end = values + layout.n_nodes(); values != end; ++values)
          *values *= factor;
      }
  }


  std::vector<std::size_t>
  BoxCells::slots() const
  {
    std::vector<std::size_t> result(first_dofs.size());
    for (std::size_t cell = 0; cell < first_dofs.size(); ++cell)
      result[first_dofs[cell] / layout.nodal_size()] = cell;
    return result;
  }


  void
  BoxCells::read_velocity(const std::size_t batch, const NodalVector &nodal, Pack *values) const
  {
    const unsigned int                  n_used = n_cells(batch);
    std::array<const double *, n_lanes> entries{};
    for (unsigned int lane = 0; lane < n_used; ++lane)
      entries[lane] = nodal.begin() + first_dofs[batch * n_lanes + lane];

    for (int a = 0, end = layout.nodal_size(); a < end; ++a)
      {
        Pack::Lanes lanes{};
        DG_DISSIPATION_UNROLL
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          lanes[lane] = lane < n_used ? entries[lane][a] : 0;
        values[a] = lanes;
      }
  }


  void
  BoxCells::write_velocity(const std::size_t batch, const Pack *values, NodalVector &nodal) const
  {
    for (unsigned int lane = 0; lane < n_cells(batch); ++lane)
      {
        double *const entries = nodal.begin() + first_dofs[batch * n_lanes + lane];
        for (int a = 0, end = layout.nodal_size(); a < end; ++a)
          entries[a] = values[a][lane];
      }
  }


  template BoxCells::BoxCells(const Mesh<2> &,
                              const dealii::DoFHandler<2> &,
                              const SchemeSettings &);
  template BoxCells::BoxCells(const Mesh<3> &,
                              const dealii::DoFHandler<3> &,
                              const SchemeSettings &);
} // namespace DGDissipation::internal::box
