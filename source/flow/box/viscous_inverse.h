#ifndef dg_dissipation_flow_box_viscous_inverse_h
#define dg_dissipation_flow_box_viscous_inverse_h

#include "flow/box/kernels.h"
#include "flow/box/wave_transform.h"

namespace DGDissipation::internal::box
{
  /// Applies (1 + factor nu M^-1 A)^-1 exactly, by fast diagonalization on each wave vector.
  class ViscousInverse
  {
  public:
    ViscousInverse(const BoxGrid &grid, const KernelData &data);

    void
    apply(Simd *field, double factor);

  private:
    /// Takes one component into the eigenvectors on an axis, or back.
    static void
    rotate(const Shape &shape, int axis, const Simd *vectors, bool forward, Simd *values);

    const BoxGrid   &grid;
    const CellLayout layout;
    WaveTransform    transform;
  };
} // namespace DGDissipation::internal::box

#endif
