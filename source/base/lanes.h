#ifndef dg_dissipation_base_lanes_h
#define dg_dissipation_base_lanes_h

#include <deal.II/base/tensor.h>

#include <array>
#include <type_traits>

#include "base/simd.h"

// Small operations on values that hold one cell or face per SIMD lane.

namespace DGDissipation::internal
{
  inline DEAL_II_ALWAYS_INLINE Simd
  inner(const Simd &a, const Simd &b)
  {
    return a * b;
  }

  inline double
  inner(const double a, const double b)
  {
    return a * b;
  }

  template <int rank, int dim, typename Number>
  inline DEAL_II_ALWAYS_INLINE Number
  inner(const dealii::Tensor<rank, dim, Number> &a, const dealii::Tensor<rank, dim, Number> &b)
  {
    Number sum = inner(a[0], b[0]);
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
    const auto where_positive = [&](const Simd &value, const Simd &otherwise) {
      return dealii::compare_and_apply_mask<dealii::SIMDComparison::greater_than>(
        b, Simd(0.), value, otherwise);
    };
    return where_positive(a, 0.) / where_positive(b, 1.);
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

  inline double
  quotient_or_zero(const double a, const double b)
  {
    return b > 0 ? a / b : 0;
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

  /// One lane of a vector. A scalar becomes the first component.
  template <int dim, typename Value>
  dealii::Tensor<1, dim>
  lane_of(const Value &value, const unsigned int lane)
  {
    dealii::Tensor<1, dim> vector;
    if constexpr (std::is_same_v<Value, Simd>)
      vector[0] = value[lane];
    else
      for (unsigned int d = 0; d < dim; ++d)
        vector[d] = value[d][lane];
    return vector;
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
