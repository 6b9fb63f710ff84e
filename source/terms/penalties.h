#ifndef dg_dissipation_terms_penalties_h
#define dg_dissipation_terms_penalties_h

#include <cmath>

// The coefficients of the stabilization
//   j_h(u,v) = sum_K beta (div u, div v)_K + sum_F alpha_n ([u].n, [v].n)_F,
// where U_K is the root mean square of the velocity on K. They serve any type of number.

namespace DGDissipation::internal
{
  /// Delta, the length that a cell of this @p volume resolves. Eddy viscosities take it too.
  inline double
  resolved_length(const double volume, const int dim, const unsigned int degree)
  {
    return std::pow(volume, 1. / dim) / (degree + 1);
  }

  /// beta, from zeta_D, U_K and Delta.
  template <typename Number>
  [[gnu::always_inline]] inline Number
  divergence_weight(const double zeta, const Number &speed, const Number &length)
  {
    return zeta * speed * length;
  }

  /// alpha_n, from zeta_C and the U_K of both sides.
  template <typename Number>
  [[gnu::always_inline]] inline Number
  normal_jump_weight(const double zeta, const Number &speed, const Number &other_speed)
  {
    return (zeta / 2) * (speed + other_speed);
  }
} // namespace DGDissipation::internal

#endif
