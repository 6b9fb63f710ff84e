#include "flow/box/kernels/model_sweep.h"

#include <algorithm>
#include <numeric>

namespace DGDissipation::internal::box
{
  ModelSweep::ModelSweep(const BoxGrid        &grid,
                         const BoxGeometry    &geometry,
                         const KernelData     &data,
                         const Kernels        &kernels,
                         const BoundaryKernel &boundary)
    : grid(grid)
    , geometry(geometry)
    , kernels(kernels)
    , boundary(boundary)
    , cell_size(data.layout.cell_size())
    , n_nodes(data.layout.n_nodes())
    , traces(grid, data.layout)
    , potential(grid.n_batches() * cell_size)
    , viscosities(grid.n_batches() * n_nodes)
  {}


  void
  ModelSweep::start_sweep(const Pack *u, const bool update, const bool with_data)
  {
    AxisWeights load;
    load.viscosity = 1;
    load.flux      = 0;

    traces.start_sweep(kernels, u, nullptr, with_data ? &boundary.offsets : nullptr);
    for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
      {
        Pack *field = &potential[batch * cell_size];
        std::fill_n(field, cell_size, Pack(0.));
        for (unsigned int axis = 0; axis < grid.dim; ++axis)
          kernels.add_axis_terms(
            axis, geometry[batch], u + batch * cell_size, traces.get(batch, axis), load, field);
        kernels.solve_for_potential(geometry[batch], update, &viscosities[batch * n_nodes], field);
      }
    traces.start_sweep(kernels, potential.data());
  }


  double
  ModelSweep::add(const std::size_t batch, const double weight, Pack *result)
  {
    AxisWeights weights;
    weights.viscosity = weight;
    weights.jump      = 0;

    double power = 0;
    for (unsigned int axis = 0; axis < grid.dim; ++axis)
      {
        const AxisTraces on_faces = traces.get(batch, axis);
        kernels.add_axis_terms(
          axis, geometry[batch], &potential[batch * cell_size], on_faces, weights, result);
        power += boundary.stiff_power(batch, axis, on_faces, weights);
      }
    return power;
  }


  Pack
  ModelSweep::largest_viscosity(const std::size_t batch) const
  {
    const Pack *first = &viscosities[batch * n_nodes];
    return std::accumulate(first, first + n_nodes, Pack(0.), max);
  }
} // namespace DGDissipation::internal::box
