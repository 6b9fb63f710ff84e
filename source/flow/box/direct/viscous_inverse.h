#ifndef dg_dissipation_flow_box_direct_viscous_inverse_h
#define dg_dissipation_flow_box_direct_viscous_inverse_h

#include "flow/box/direct/dense_axis.h"
#include "flow/box/direct/wave_transform.h"

namespace DGDissipation::internal::box
{
  /// Applies (1 + factor nu M^-1 A)^-1 exactly, by fast diagonalization on each wave vector.
  class ViscousInverse
  {
  public:
    ViscousInverse(const BoxGrid &grid, const KernelData &data);

    void
    apply(Pack *field, double factor);

  private:
    void
    solve(int component, const std::array<const Pack *, 3> &symbols, double factor, Pack *values);

    const BoxGrid   &grid;
    const CellLayout layout;
    WaveTransform    transform;

    /// For each axis that is graded or ends in anything but two mirrors: across it, and along it.
    std::array<std::vector<DiagonalizedAxis>, 3> dense;

    std::vector<WaveTransform::Field> components;
    BatchTensor                       tensor;
  };
} // namespace DGDissipation::internal::box

#endif
