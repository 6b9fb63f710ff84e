#ifndef dg_dissipation_flow_box_kernels_model_sweep_h
#define dg_dissipation_flow_box_kernels_model_sweep_h

#include <vector>

#include "flow/box/kernels/boundary_kernel.h"
#include "flow/box/kernels/trace_cache.h"

namespace DGDissipation::internal::box
{
  /**
   * The eddy viscosity on a box, in two sweeps.
   *
   * The lifted flux is the gradient of a field z(u), which solves on each cell
   *   (grad z, grad v)_K = (grad u, grad v)_K - (u - u^, grad v n)_dK.
   * The first sweep finds z, then the stress T = nu_t (grad z + grad z^T), and then the potential q
   * with (grad q, grad v)_K = (T, grad v)_K. So the term is (grad q, grad z(v)), which is a_h(q, v)
   * without the jumps of q. The second sweep adds that, along with the other terms.
   */
  class ModelSweep
  {
  public:
    ModelSweep(const BoxGrid        &grid,
               const BoxGeometry    &geometry,
               const KernelData     &data,
               const Kernels        &kernels,
               const BoundaryKernel &boundary);

    /// The first sweep. With @p update it takes nu_t from @p u, and otherwise it keeps the last
    /// one.
    void
    start_sweep(const Pack *u, bool update, bool with_data = true);

    /// Must be called for every batch in turn. Returns the work of the boundary, times the @p
    /// weight.
    double
    add(std::size_t batch, double weight, Pack *result);

    /// Of each cell.
    Pack
    largest_viscosity(std::size_t batch) const;

  private:
    const BoxGrid        &grid;
    const BoxGeometry    &geometry;
    const Kernels        &kernels;
    const BoundaryKernel &boundary;
    const std::size_t     cell_size, n_nodes;

    TraceCache        traces;
    std::vector<Pack> potential, viscosities;
  };
} // namespace DGDissipation::internal::box

#endif
