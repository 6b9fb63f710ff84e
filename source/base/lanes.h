#ifndef dg_dissipation_base_lanes_h
#define dg_dissipation_base_lanes_h

#include <deal.II/base/tensor.h>

#include <array>

#include "base/simd.h"

// Small operations on values that hold one cell or face per SIMD lane.

namespace DGDissipation::internal
{
  inline DEAL_II_ALWAYS_INLINE Simd
  inner(const Simd &a, const Simd &b)
  {
    return a * b;
  }

  template <int rank, int dim>
  inline DEAL_II_ALWAYS_INLINE Simd
  inner(const dealii::Tensor<rank, dim, Simd> &a, const dealii::Tensor<rank, dim, Simd> &b)
  {
    Simd sum = inner(a[0], b[0]);
    for (unsigned int d = 1; d < dim; ++d)
      sum += inner(a[d], b[d]);
    return sum;
  }

  inline Simd
  inner(const Simd *a, const Simd *b, const std::size_t size)
  {
    // Independent sums hide the latency of an addition.
    std::array<Simd, 4> sums{{0., 0., 0., 0.}};
    std::size_t         i = 0;
    for (; i + sums.size() <= size; i += sums.size())
      for (std::size_t j = 0; j < sums.size(); ++j)
        sums[j] += a[i + j] * b[i + j];
    for (; i < size; ++i)
      sums[0] += a[i] * b[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }

  /// a / b where b is positive, and zero in the other lanes.
  inline Simd
  quotient_or_zero(const Simd &a, const Simd &b)
  {
    Simd result;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      result[lane] = b[lane] > 0 ? a[lane] / b[lane] : 0;
    return result;
  }

  /// One in the lanes where a > b, and zero in the others.
  inline Simd
  exceeds(const Simd &a, const Simd &b)
  {
    Simd result;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      result[lane] = a[lane] > b[lane] ? 1 : 0;
    return result;
  }

  inline bool
  is_zero(const Simd &a)
  {
    return a == Simd(0.);
  }

  inline double
  sum_lanes(const Simd &a, const unsigned int n_used_lanes = n_lanes)
  {
    double sum = 0;
    for (unsigned int lane = 0; lane < n_used_lanes; ++lane)
      sum += a[lane];
    return sum;
  }

  /// Component @p c of a scalar or a vector, or of the gradient of either.
  template <int n_components, typename Field>
  inline DEAL_II_ALWAYS_INLINE auto &
  component(Field &field, [[maybe_unused]] const unsigned int c)
  {
    if constexpr (n_components == 1)
      return field;
    else
      return field[c];
  }

  /// A vector as it is, or its first component as a scalar.
  template <int n_components, int dim>
  inline DEAL_II_ALWAYS_INLINE const auto &
  leading_components(const dealii::Tensor<1, dim, Simd> &vector)
  {
    if constexpr (n_components == 1)
      return vector[0];
    else
      return vector;
  }
} // namespace DGDissipation::internal

#endif
