#ifndef dg_dissipation_flow_box_kernels_split_integrals_h
#define dg_dissipation_flow_box_kernels_split_integrals_h

#include "flow/box/simd/pack.h"

namespace DGDissipation::internal::box
{
  /// What the split with the lifting L needs of the cells of a batch, without nu.
  struct SplitIntegrals
  {
    /// Of |grad u|^2, grad u : L and |L|^2 over the cell, and of tau |u - u^|^2 over its boundary.
    Pack gradient, product, lifting, penalty;

    /// Of their squares.
    Pack curl, divergence;
  };
} // namespace DGDissipation::internal::box

#endif
