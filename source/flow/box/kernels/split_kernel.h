#ifndef dg_dissipation_flow_box_kernels_split_kernel_h
#define dg_dissipation_flow_box_kernels_split_kernel_h

#include "flow/box/kernels/kernels.h"
#include "flow/box/kernels/split_integrals.h"

namespace DGDissipation::internal::box
{
  /**
   * The postprocessor's split with the gradient lifting L, on a batch of cells. The modes are
   * orthonormal, so every norm is a sum of squares, and in the StiffnessModes the cell problem is a
   * division.
   */
  class SplitKernel
  {
  public:
    explicit SplitKernel(const KernelData &data);

    SplitIntegrals
    compute(const BatchGeometry &cells, const Pack *u, const std::array<AxisTraces, 3> &traces);

  private:
    void
    add_faces(int axis, const AxisTraces &traces);

    /// Once all axes have been added.
    SplitIntegrals
    finish();

    /// The derivative of component @p i along axis @p j, times the edge length.
    void
    differentiate(int i, int j, Pack *derivative) const;

    const KernelData &data;
    const CellLayout  layout;

    /// By whether the component lies along the axis.
    std::array<SmallMatrix, 2> derivatives, slopes_transposed;

    const BatchGeometry *cells = nullptr;

    const Pack *velocity = nullptr;

    /// (u - u^, grad v n) on the boundary of the cell, in the layout of a field.
    std::vector<Pack> loads;
    std::vector<Pack> first, second;

    /// tau |u - u^|^2 on the boundary of the cell. Like the loads, it is per volume.
    Pack penalty = 0.;
  };
} // namespace DGDissipation::internal::box

#endif
