// What BoxCells hands out besides the velocity: the pressure and the split.

#include <deal.II/base/quadrature_lib.h>

#include "dissipation/split_sums.h"
#include "flow/box/box_cells.h"
#include "flow/box/cells/cell_transfer.h"

namespace DGDissipation::internal::box
{
  std::vector<Pack>
  BoxCells::find_pressure(NodalVector force) const
  {
    // The multiplier of the projection is minus the pressure.
    std::vector<Pack> pressure(grid.n_batches() * layout.cube(layout.n.pressure).size());
    force *= -1;
    sweeps.projection.solve(batches(force), pressure.data());
    return pressure;
  }


  void
  BoxCells::write_pressure(const Pack *modes, NodalVector &nodal, const Pack *determinants) const
  {
    const int               n_nodes = layout.n_nodes();
    const Shape             nodes   = layout.cube(layout.n.along);
    const dealii::QGauss<1> gauss(layout.n.along);
    CellTransfer            transfer(data, layout.n.along);
    std::vector<Pack>       values(n_nodes);

    nodal      = 0;
    double sum = 0, volume = 0;
    for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
      {
        transfer.pressure_to_points(modes + batch * layout.cube(layout.n.pressure).size(),
                                    values.data());
        for (unsigned int lane = 0; lane < n_cells(batch); ++lane)
          for (int q = 0; q < n_nodes; ++q)
            nodal.local_element(first_dofs[batch * n_lanes + lane] + q) = values[q][lane];

        for (int q = 0; q < n_nodes; ++q)
          {
            Pack weight = determinants != nullptr ? *determinants++ : sweeps.geometry[batch].volume;
            for (int axis = 0; axis < layout.dim; ++axis)
              weight *= gauss.weight(nodes.index(q, axis));
            for (unsigned int lane = 0; lane < n_cells(batch); ++lane)
              {
                sum += weight[lane] * values[q][lane];
                volume += weight[lane];
              }
          }
      }

    double mean = dealii::Utilities::MPI::sum(sum, grid.communicator) /
                  dealii::Utilities::MPI::sum(volume, grid.communicator);
    for (const Axis &axis : grid.axes)
      mean = axis.has_outflow() ? 0 : mean;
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
        const std::array<Pack, 5> parts{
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
} // namespace DGDissipation::internal::box
