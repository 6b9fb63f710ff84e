#include "flow/box/box_cells.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_accessor.h>

#include <map>

#include "dissipation/nodal_postprocessor.h"
#include "flow/box/cell_transfer.h"
#include "flow/box/lines.h"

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
      box.axes[d] = mesh.settings.axis(d);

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


  Simd
  BoxCells::nodal_factor(const std::size_t batch, const int i) const
  {
    return layout.is_dg ? 1. : sweeps.geometry[batch].volume * sweeps.geometry[batch].inverse_h[i];
  }


  void
  BoxCells::read_velocity(const std::size_t batch, const NodalVector &nodal, Simd *values) const
  {
    const unsigned int                  n_used = n_cells(batch);
    std::array<const double *, n_lanes> entries{};
    for (unsigned int lane = 0; lane < n_used; ++lane)
      entries[lane] = nodal.begin() + first_dofs[batch * n_lanes + lane];

    for (int i = 0, a = 0; i < layout.dim; ++i)
      {
        const Simd factor = 1. / nodal_factor(batch, i);
        for (const int end = a + layout.n_nodes(); a < end; ++a)
          {
            Simd::Lanes lanes{};
            DG_DISSIPATION_UNROLL
            for (unsigned int lane = 0; lane < n_lanes; ++lane)
              lanes[lane] = lane < n_used ? entries[lane][a] : 0;
            values[a] = factor * lanes;
          }
      }
  }


  void
  BoxCells::write_velocity(const std::size_t batch, const Simd *values, NodalVector &nodal) const
  {
    for (unsigned int lane = 0; lane < n_cells(batch); ++lane)
      {
        double *const entries = nodal.begin() + first_dofs[batch * n_lanes + lane];
        for (int i = 0, a = 0; i < layout.dim; ++i)
          {
            const double factor = nodal_factor(batch, i)[lane];
            for (const int end = a + layout.n_nodes(); a < end; ++a)
              entries[a] = factor * values[a][lane];
          }
      }
  }


  std::vector<Simd>
  BoxCells::find_pressure(NodalVector force) const
  {
    // The multiplier of the projection is minus the pressure.
    std::vector<Simd> pressure(grid.n_batches() * layout.cube(layout.n.pressure).size());
    force *= -1;
    sweeps.projection.solve(batches(force), pressure.data());
    return pressure;
  }


  void
  BoxCells::write_pressure(const Simd                                     *modes,
                           NodalVector                                    &nodal,
                           const std::function<void(std::size_t, Simd *)> &weigh) const
  {
    const int               n_nodes = layout.n_nodes();
    const Shape             nodes   = layout.cube(layout.n.along);
    const dealii::QGauss<1> gauss(layout.n.along);
    CellTransfer            transfer(data, layout.n.along);
    std::vector<Simd>       values(n_nodes);

    nodal      = 0;
    double sum = 0;
    for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
      {
        transfer.pressure_to_points(modes + batch * layout.cube(layout.n.pressure).size(),
                                    values.data());
        for (unsigned int lane = 0; lane < n_cells(batch); ++lane)
          for (int q = 0; q < n_nodes; ++q)
            nodal.local_element(first_dofs[batch * n_lanes + lane] + q) = values[q][lane];

        if (weigh)
          weigh(batch, values.data());
        for (int q = 0; q < n_nodes; ++q)
          {
            Simd weight = sweeps.geometry[batch].volume;
            for (int axis = 0; axis < layout.dim; ++axis)
              weight *= gauss.weight(nodes.index(q, axis));
            sum += sum_lanes(weight * values[q]);
          }
      }

    double mean = dealii::Utilities::MPI::sum(sum, grid.communicator);
    for (const Axis &axis : grid.axes)
      mean /= axis.length();
    for (const unsigned int first : first_dofs)
      for (int q = 0; q < n_nodes; ++q)
        nodal.local_element(first + q) -= mean;
  }


  ViscousSplit
  BoxCells::collect_split(const std::vector<SplitIntegrals> &integrals) const
  {
    const double        nu = data.scheme.viscosity;
    std::vector<double> sums(5), physical(first_dofs.size()), numerical(first_dofs.size());
    for (std::size_t batch = 0; batch < integrals.size(); ++batch)
      {
        // Round-off can take a sum of terms with both signs below zero.
        const SplitIntegrals     &cells = integrals[batch];
        const std::array<Simd, 5> parts{
          {nu * max(cells.gradient - 2. * cells.product + cells.lifting, 0.),
           nu * (cells.penalty - cells.lifting),
           nu * cells.gradient,
           cells.curl,
           cells.divergence}};
        for (unsigned int lane = 0; lane < n_cells(batch); ++lane)
          {
            for (std::size_t i = 0; i < sums.size(); ++i)
              sums[i] += parts[i][lane];
            const std::size_t place = first_dofs[batch * n_lanes + lane] / layout.nodal_size();
            physical[place]         = parts[0][lane];
            numerical[place] = without_negative_round_off(parts[1][lane], nu * cells.lifting[lane]);
          }
      }
    dealii::Utilities::MPI::sum(sums, grid.communicator, sums);
    return {sums[0], sums[1], sums[2], sums[3], sums[4], physical, numerical};
  }


  template BoxCells::BoxCells(const Mesh<2> &,
                              const dealii::DoFHandler<2> &,
                              const SchemeSettings &);
  template BoxCells::BoxCells(const Mesh<3> &,
                              const dealii::DoFHandler<3> &,
                              const SchemeSettings &);
} // namespace DGDissipation::internal::box
