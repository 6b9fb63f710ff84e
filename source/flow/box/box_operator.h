#ifndef dg_dissipation_flow_box_box_operator_h
#define dg_dissipation_flow_box_box_operator_h

#include <memory>
#include <vector>

#include "flow/box/cells/cell_transfer.h"
#include "flow/box/direct/direct_projection.h"
#include "flow/box/direct/viscous_inverse.h"
#include "flow/box/kernels/boundary_kernel.h"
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

    /// See FlowSystem::apply(). @p force is M^-1 f, or null.
    double
    apply(Pack *dst, const Pack *u, const Pack *force, const Terms &weights, bool with_data = true);

    struct Budget
    {
      Terms by_term;


      double boundary_power = 0;


      std::vector<SplitIntegrals> split;
    };

    /// FlowSystem::evaluate_with_rates() without a held flow rate, and the split, in one sweep.
    Budget
    evaluate_with_rates(Pack *slope, const Pack *u, const Pack *force, const Terms &terms);

    /**
     * See FlowSystem::perform_stage(). With @p weights, the terms sum to du/dt. Returns -(u, du/dt)
     * and the work of the boundary.
     */
    std::array<double, 2>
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
    BoundaryKernel   boundary;

    /// See BoundaryData::has_inflow().
    bool has_inflow = false;

  private:
    void
    update_speeds(const Pack *u);

    /// Overwrites @p result with the terms on one batch. Returns its part of what apply() does.
    double
    apply_on_batch(std::size_t                      batch,
                   const Pack                      *u,
                   const std::array<AxisTraces, 3> &on_faces,
                   const Pack                      *force,
                   const Terms                     &weights,
                   bool                             up_to_gradient,
                   Pack                            *result);

    /// (u, slope) on a batch if there is an inflow. The projection changes it by the work of the
    /// pressure.
    double
    work_of_inflow(std::size_t batch, const Pack *u, const Pack *slope) const;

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
