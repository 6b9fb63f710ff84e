#ifndef dg_dissipation_flow_box_kernels_boundary_kernel_h
#define dg_dissipation_flow_box_kernels_boundary_kernel_h

#include <array>
#include <vector>

#include "flow/box/cells/batch_tensor.h"
#include "flow/box/kernels/kernels.h"

namespace DGDissipation::internal::box
{
  /**
   * What the sides of a box need besides a mirror.
   *
   * Behind a side with the velocity g lies the reversed image plus 2 g, and behind an outflow the
   * image itself. The stiff terms of Kernels need no more than that. This class finds the work that
   * they do on g, and has convection on the sides that the flow crosses.
   */
  class BoundaryKernel
  {
  public:
    BoundaryKernel(const BoxGrid &grid, const BoxGeometry &geometry, const KernelData &data);

    /// For AxisWeights.
    std::array<const Pack *, 2>
    open_lanes(std::size_t batch, unsigned int axis) const;

    /**
     * Adds the convective fluxes through those lanes to @p result. Returns the energy that they
     * bring in, both times the @p weight.
     */
    double
    add_convection(std::size_t       batch,
                   unsigned int      normal,
                   const Pack       *u,
                   const AxisTraces &traces,
                   double            weight,
                   Pack             *result);

    /// Minus the product of g with the fluxes of the stiff terms of Kernels::add_axis_terms().
    double
    stiff_power(std::size_t        batch,
                unsigned int       axis,
                const AxisTraces  &traces,
                const AxisWeights &weights) const;

    /// 2 g in the layout of the traces. Empty if no side has a velocity.
    SideValues offsets;

    /// By side, whether the flow crosses it.
    std::array<bool, 6> is_open{};

  private:
    /// Takes a trace of component @p i from its modes to the points for convection, or back.
    void
    transform(int i, int axis, bool to_points, const Pack *in, Pack *out);

    const BoxGeometry &geometry;
    const KernelData  &data;
    const CellLayout   layout;

    /// By batch and side: nothing, or one in the lanes that lie on that side of the box.
    SideValues          lanes;
    std::array<bool, 6> is_outflow{};

    /// By whether a component lies along the axis: from the points to the modes, and by side, to
    /// the end of a line and back.
    std::array<SmallMatrix, 2>                to_modes;
    std::array<std::array<SmallMatrix, 2>, 2> to_end, from_end;

    std::vector<double> point_weights;
    std::vector<Pack>   modes, velocity, given;
    BatchTensor         tensor;
  };
} // namespace DGDissipation::internal::box

#endif
