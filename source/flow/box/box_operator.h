#ifndef dg_dissipation_flow_box_box_operator_h
#define dg_dissipation_flow_box_box_operator_h

#include <memory>
#include <vector>

#include "flow/box/cells/cell_transfer.h"
#include "flow/box/direct/direct_projection.h"
#include "flow/box/direct/viscous_inverse.h"
#include "flow/box/kernels/model_sweep.h"
#include "flow/box/kernels/split_kernel.h"
#include "flow/box/kernels/trace_cache.h"

namespace DGDissipation::internal::box
{
  /**
   * The sweeps over the batches of a rank. Fields are arrays of CellLayout::cell_size() vectors per
   * batch. Sums and maxima cover this rank only.
   */
  class BoxOperator
  {
  public:
    BoxOperator(BoxGrid cells, const SchemeSettings &scheme);

    /// The L2 inner product.
    double
    dot(const Pack *u, const Pack *v) const;

    void
    update_coefficients(const Pack *u);

    /// @p force is M^-1 f, or null.
    void
    apply(Pack *dst, const Pack *u, const Pack *force, const Terms &weights);

    struct Budget
    {
      Terms                       by_term;
      std::vector<SplitIntegrals> split;
    };

    /// FlowSystem::evaluate_with_rates() without a held flow rate, and the split, in one sweep.
    Budget
    evaluate_with_rates(Pack *slope, const Pack *u, const Pack *force, const Terms &terms);

    /// See FlowSystem::perform_stage(). With @p weights, the terms sum to du/dt.
    double
    perform_stage(
      Pack *u, Pack *slope, const Pack *force, const Terms &weights, double a, double b);

    void
    precondition_stiff_terms(Pack *u, double factor);

    /// By batch.
    std::vector<SplitIntegrals>
    split_viscous_term(const Pack *u);

    SpectralRadii
    spectral_radii(const Pack *u) const;

    const BoxGrid                        grid;
    const KernelData                     data;
    const BoxGeometry                    geometry;
    const std::unique_ptr<const Kernels> kernels;

    DirectProjection projection;

  private:
    void
    update_speeds(const Pack *u);

    /// Overwrites @p result with the terms on one batch.
    void
    apply_on_batch(std::size_t                      batch,
                   const Pack                      *u,
                   const std::array<AxisTraces, 3> &on_faces,
                   const Pack                      *force,
                   const Terms                     &weights,
                   bool                             up_to_gradient,
                   Pack                            *result);

    /// The spectral radius of the stabilization per U_K.
    Pack
    stabilization_radius(const BatchGeometry &cells) const;

    const std::size_t cell_size;

    TraceCache        traces;
    std::vector<Pack> speeds;
    std::vector<Pack> derivative;
    SplitKernel       split;

    /// To the points in which spectral_radii() looks at the velocity.
    mutable CellTransfer to_gauss_points;

    std::optional<ModelSweep> model;

    /// Only built for implicit time steps.
    std::unique_ptr<ViscousInverse> viscous_inverse;

    /// The spectral radius of advection along an axis per |u| / h, and that of viscosity, which
    /// the smallest cell sets: the one at the origin.
    double advection, viscosity;
  };
} // namespace DGDissipation::internal::box

#endif
