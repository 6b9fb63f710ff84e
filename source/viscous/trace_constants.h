#ifndef dg_dissipation_viscous_trace_constants_h
#define dg_dissipation_viscous_trace_constants_h

#include <deal.II/base/aligned_vector.h>

#include <array>

#include "base/broken_space.h"

namespace DGDissipation::internal
{
  /// One value for the interior and one for the exterior side of each face batch.
  using FaceCoefficients = dealii::AlignedVector<std::array<Simd, 2>>;

  /// Collective. 1/h = |F|/|K|, where F is the whole face of K, also at a hanging node.
  template <int dim>
  FaceCoefficients
  compute_inverse_lengths(const BrokenSpace<dim> &space);

  /**
   * Collective. A cell vector with ghosts that holds C_K / (k (k+1)), where
   *   C_K = max_v sum_F h |grad v n|_F^2 / |grad v|_K^2,
   * with the tangential part of grad v n for RT_[k]. It is one on bricks, and for k = 0.
   *
   * Other values are rounded up to a multiple of 1/1024. That covers the error of the iteration,
   * and keeps its round-off, which depends on the partition, out of the scheme.
   */
  template <int dim>
  NodalVector
  compute_shape_factors(const BrokenSpace<dim> &space, const FaceCoefficients &inverse_lengths);
} // namespace DGDissipation::internal

#endif
