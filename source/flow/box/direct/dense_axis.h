#ifndef dg_dissipation_flow_box_direct_dense_axis_h
#define dg_dissipation_flow_box_direct_dense_axis_h

// One-dimensional operators as dense matrices, for an axis on which AxisWaves do not diagonalize
// them. They act on the modes of one cell after another, or the fields of one face after another.

#include "flow/box/cells/kernel_data.h"
#include "flow/box/simd/pack.h"

namespace DGDissipation::internal::box
{
  /// An operator on an axis, in its eigenvectors.
  struct DiagonalizedAxis
  {
    /// The same in all lanes.
    std::vector<Pack> eigenvalues;

    /// Take the modes of all cells to the eigenvectors, and back.
    SmallMatrix forward, backward;
  };

  /// The operators of DirectProjection on an axis, in the notation of that class.
  struct DenseProjectionAxis
  {
    DenseProjectionAxis(const Axis &axis, const ModalBasis &basis);

    /// D D^T - U G U^T.
    DiagonalizedAxis pressure;

    /// U G into those eigenvectors, G U^T out of them, and G.
    SmallMatrix to_pressure, to_faces, on_faces;
  };

  /// nu M^-1 a_h on an axis, for a velocity component along it or across it.
  DiagonalizedAxis
  diagonalize_viscosity(const Axis &axis, const KernelData &data, bool is_along);
} // namespace DGDissipation::internal::box

#endif
