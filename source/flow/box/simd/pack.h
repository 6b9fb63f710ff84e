#ifndef dg_dissipation_flow_box_simd_pack_h
#define dg_dissipation_flow_box_simd_pack_h

// The vector type of the box kernels, on the vector extension of GCC and Clang. VectorizedArray has
// the width that deal.II was configured with, which is one lane in Debian's packages. This type has
// the width of the instructions that this folder is compiled for.

#include <algorithm>
#include <cmath>
#include <cstddef>

#if defined(__AVX__)
#  include <immintrin.h>
#endif

#define DG_DISSIPATION_INLINE __attribute__((always_inline))

namespace DGDissipation::internal::box
{
#if defined(__AVX512F__)
  constexpr unsigned int n_lanes = 8;
#elif defined(__AVX__)
  constexpr unsigned int n_lanes = 4;
#else
  constexpr unsigned int n_lanes = 2;
#endif

  /// One double for each cell of a batch.
  struct Pack
  {
    using Lanes = double __attribute__((vector_size(n_lanes * sizeof(double))));
    using Bits  = decltype(Lanes() < Lanes());

    Pack() = default;

    /// Subtracting zero changes no number, so the compiler only broadcasts.
    DG_DISSIPATION_INLINE
    Pack(const double value)
      : lanes(value - Lanes())
    {}

    DG_DISSIPATION_INLINE
    Pack(const Lanes lanes)
      : lanes(lanes)
    {}

    double &
    operator[](const unsigned int lane)
    {
      return reinterpret_cast<double *>(&lanes)[lane];
    }

    double
    operator[](const unsigned int lane) const
    {
      return lanes[lane];
    }

    /// From any address, aligned or not.
    DG_DISSIPATION_INLINE void
    load(const double *data)
    {
      lanes = *reinterpret_cast<const Unaligned *>(data);
    }

    DG_DISSIPATION_INLINE void
    store(double *data) const
    {
      *reinterpret_cast<Unaligned *>(data) = lanes;
    }

#define DG_DISSIPATION_OPERATOR(op)                                           \
  friend DG_DISSIPATION_INLINE Pack operator op(const Pack &a, const Pack &b) \
  {                                                                           \
    return a.lanes op b.lanes;                                                \
  }                                                                           \
  DG_DISSIPATION_INLINE Pack &operator op##=(const Pack &other)               \
  {                                                                           \
    lanes op## = other.lanes;                                                 \
    return *this;                                                             \
  }

    DG_DISSIPATION_OPERATOR(+)
    DG_DISSIPATION_OPERATOR(-)
    DG_DISSIPATION_OPERATOR(*)
    DG_DISSIPATION_OPERATOR(/)
#undef DG_DISSIPATION_OPERATOR

    DG_DISSIPATION_INLINE Pack
    operator-() const
    {
      return -lanes;
    }

    Lanes lanes;

  private:
    // NOLINTNEXTLINE(modernize-use-using): Clang lowers the alignment only in a typedef.
    typedef Lanes Unaligned __attribute__((aligned(alignof(double))));
  };

  /// @p zero_case in the lanes where @p condition is zero, and @p other_case in the others.
  inline DG_DISSIPATION_INLINE Pack
  where_zero(const Pack &condition, const Pack &zero_case, const Pack &other_case)
  {
    return condition.lanes == 0 ? zero_case.lanes : other_case.lanes;
  }

  inline DG_DISSIPATION_INLINE Pack
  max(const Pack &a, const Pack &b)
  {
    return a.lanes > b.lanes ? a.lanes : b.lanes;
  }

  inline DG_DISSIPATION_INLINE Pack
  min(const Pack &a, const Pack &b)
  {
    return a.lanes < b.lanes ? a.lanes : b.lanes;
  }

  inline DG_DISSIPATION_INLINE Pack
  abs(const Pack &a)
  {
    const auto sign = reinterpret_cast<Pack::Bits>(Pack(-0.).lanes);
    return reinterpret_cast<Pack::Lanes>(reinterpret_cast<Pack::Bits>(a.lanes) & ~sign);
  }

  inline DG_DISSIPATION_INLINE Pack
  sqrt(const Pack &a)
  {
#if defined(__AVX512F__)
    return _mm512_maskz_sqrt_pd(0xff, a.lanes);
#elif defined(__AVX__)
    return _mm256_sqrt_pd(a.lanes);
#else
    return Pack::Lanes{std::sqrt(a[0]), std::sqrt(a[1])};
#endif
  }

  /// One in the lanes where a > b, and zero in the others.
  inline DG_DISSIPATION_INLINE Pack
  exceeds(const Pack &a, const Pack &b)
  {
    return a.lanes > b.lanes ? Pack(1.).lanes : Pack(0.).lanes;
  }

  /// a / b where b is positive, and zero in the other lanes.
  inline Pack
  quotient_or_zero(const Pack &a, const Pack &b)
  {
    const Pack is_positive = exceeds(b, 0.);
    return where_zero(is_positive, 0., a / where_zero(is_positive, 1., b));
  }

  inline bool
  is_zero(const Pack &a)
  {
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      if (a[lane] != 0)
        return false;
    return true;
  }

  inline DG_DISSIPATION_INLINE Pack
  inner(const Pack &a, const Pack &b)
  {
    return a * b;
  }

  inline Pack
  inner(const Pack *a, const Pack *b, const std::size_t size)
  {
    // Independent sums hide the latency of an addition.
    Pack        first = 0., second = 0., third = 0.;
    std::size_t i = 0;
    for (; i + 3 <= size; i += 3)
      {
        first += a[i] * b[i];
        second += a[i + 1] * b[i + 1];
        third += a[i + 2] * b[i + 2];
      }
    for (; i < size; ++i)
      first += a[i] * b[i];
    return first + second + third;
  }

  inline double
  sum_lanes(const Pack &a)
  {
    double sum = 0;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      sum += a[lane];
    return sum;
  }

  inline double
  largest_lane(const Pack &a)
  {
    double largest = a[0];
    for (unsigned int lane = 1; lane < n_lanes; ++lane)
      largest = std::max(largest, a[lane]);
    return largest;
  }
} // namespace DGDissipation::internal::box

#endif
