#ifndef dg_dissipation_base_simd_h
#define dg_dissipation_base_simd_h

#include <deal.II/base/vectorization.h>

namespace DGDissipation::internal
{
  /// One value for each cell or face of a batch of MatrixFree. Its width is deal.II's own.
  using Simd = dealii::VectorizedArray<double>;

  constexpr unsigned int n_lanes = Simd::size();
} // namespace DGDissipation::internal

#endif
