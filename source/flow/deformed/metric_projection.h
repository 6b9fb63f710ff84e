#ifndef dg_dissipation_flow_deformed_metric_projection_h
#define dg_dissipation_flow_deformed_metric_projection_h

#include <functional>
#include <vector>

#include "flow/box/box_operator.h"

namespace DGDissipation::internal::box
{
  /**
   * The projection onto the divergence-free fields V of a box in another inner product, (K u, v),
   * where K is a symmetric positive definite matrix in each node.
   *
   * Conjugate gradients solve P K w = P load, where P is the direct projection. Every iterate lies
   * in V, and the variation of K alone sets their number.
   */
  class MetricProjection
  {
  public:
    /// Multiplies the nodal values of a batch by K.
    using Metric = std::function<void(std::size_t batch, Pack *values)>;

    MetricProjection(BoxOperator &sweeps, Metric metric);

    /**
     * Improves the guess @p w from V until @p is_done accepts the norm of the residual, which
     * overwrites @p load. Collective.
     */
    void
    solve(Pack *w, Pack *load, const std::function<bool(double)> &is_done);

  private:
    /// result = K u on one batch.
    void
    multiply(std::size_t batch, const Pack *u, Pack *result);

    /// The sum over the batches of all ranks, with the volumes of the cells.
    double
    integrate(const std::vector<Pack> &means) const;

    BoxOperator      &sweeps;
    const std::size_t cell_size;
    const Metric      metric;
    std::vector<Pack> values, direction, image;
  };
} // namespace DGDissipation::internal::box

#endif
