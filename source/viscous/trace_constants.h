#ifndef dg_dissipation_viscous_trace_constants_h
#define dg_dissipation_viscous_trace_constants_h

#include <dg_dissipation/dissipation/lifting_space.h>

#include <deal.II/base/aligned_vector.h>

#include <array>
#include <cmath>

#include "base/broken_space.h"
#include "viscous/material.h"

namespace DGDissipation::internal
{
  /// One value for the interior and one for the exterior side of each face batch.
  using FaceCoefficients = dealii::AlignedVector<std::array<Simd, 2>>;

  /// Collective. 1/h = |F|/|K|, where F is the whole face of K, also at a hanging node.
  template <int dim>
  FaceCoefficients
  compute_inverse_lengths(const BrokenSpace<dim> &space);

  /**
   * The constant C_K = max_T sum_F h |T n|_F^2 / |T|_K^2 of a brick, with T in the lifting space
   * and the tangential part of T n for RT_[k].
   */
  inline double
  brick_trace_constant(const unsigned int degree, const LiftingSpace lifting)
  {
    // p(0)^2 + p(1)^2 <= (m+1)(m+2) |p|^2 on (0,1), where p is a normal part of degree m.
    const double m_plus_one = degree + (lifting == LiftingSpace::gradient ? 0 : 1);
    return m_plus_one * (m_plus_one + 1);
  }

  /// The same for any stress, on a square or a cube.
  template <int dim>
  double
  cube_trace_constant(const LocalSpace &local_space, LiftingSpace lifting, Stress stress);

  /// For the RayleighAscent that finds C_K.
  constexpr double shape_factor_tolerance = 1e-9;

  /**
   * Values other than that of a cube are rounded up to a multiple of 1/1024. That covers the error
   * of the iteration, and keeps its round-off, which depends on the partition, out of the scheme.
   */
  inline double
  round_shape_factor(const double factor, const double on_cubes)
  {
    // A cell without viscosity has no quotient.
    const bool is_cube = std::abs(factor / on_cubes - 1) <= 1e-7 || factor == 0;
    return is_cube ? on_cubes : std::ceil(1024 * 1.0003 * factor) / 1024;
  }

  /**
   * Collective. A cell vector with ghosts that holds C_K over brick_trace_constant(), or one if
   * that is zero. See round_shape_factor().
   */
  template <int dim>
  NodalVector
  compute_shape_factors(const BrokenSpace<dim> &space,
                        const FaceCoefficients &inverse_lengths,
                        LiftingSpace            lifting,
                        const Material         &material = {});
} // namespace DGDissipation::internal

#endif
