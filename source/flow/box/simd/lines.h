#ifndef dg_dissipation_flow_box_simd_lines_h
#define dg_dissipation_flow_box_simd_lines_h

// Sum factorization, one line of a cell at a time. A line lives in registers, and every matrix is
// applied by its even and odd halves.

#include <array>
#include <utility>

#include "flow/box/simd/pack.h"

#define DG_DISSIPATION_UNROLL _Pragma("GCC unroll 16")
#define DG_DISSIPATION_KEEP_LOOP _Pragma("GCC unroll 1")

namespace DGDissipation::internal::box
{
  template <int n>
  struct Line
  {
    DG_DISSIPATION_INLINE Pack &
    operator[](const int i)
    {
      return entries[i];
    }

    DG_DISSIPATION_INLINE const Pack &
    operator[](const int i) const
    {
      return entries[i];
    }

    std::array<Pack, n> entries;
  };

  template <typename Function, int... i>
  inline DG_DISSIPATION_INLINE void
  static_for(const Function &function, std::integer_sequence<int, i...> /*indices*/)
  {
    (function(std::integral_constant<int, i>()), ...);
  }

  /// Calls function(i) for i < n, with i as a compile-time constant.
  template <int n, typename Function>
  inline DG_DISSIPATION_INLINE void
  static_for(const Function &function)
  {
    static_for(function, std::make_integer_sequence<int, n>());
  }

  template <int n, int stride>
  inline DG_DISSIPATION_INLINE Line<n>
                               load(const Pack *data)
  {
    Line<n> line;
    DG_DISSIPATION_UNROLL
    for (int i = 0; i < n; ++i, data += stride)
      line[i] = *data;
    return line;
  }

  template <int stride, int n>
  inline DG_DISSIPATION_INLINE void
  store(Pack *data, const Line<n> &line)
  {
    DG_DISSIPATION_UNROLL
    for (int i = 0; i < n; ++i, data += stride)
      *data = line[i];
  }

  /// data += factor line.
  template <int stride, int n>
  inline DG_DISSIPATION_INLINE void
  add(Pack *data, const Pack factor, const Line<n> &line)
  {
    DG_DISSIPATION_UNROLL
    for (int i = 0; i < n; ++i, data += stride)
      *data += factor * line[i];
  }

  /// The line with the entries function(i).
  template <int n, typename Function>
  inline DG_DISSIPATION_INLINE Line<n>
                               make_line(const Function &function)
  {
    Line<n> line;
    DG_DISSIPATION_UNROLL
    for (int i = 0; i < n; ++i)
      line[i] = function(i);
    return line;
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Line<n>
                               operator+(const Line<n> &left, const Line<n> &right)
  {
    return make_line<n>([&](const int i) { return left[i] + right[i]; });
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Line<n>
                               operator-(const Line<n> &left, const Line<n> &right)
  {
    return make_line<n>([&](const int i) { return left[i] - right[i]; });
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Line<n>
                               operator*(const Line<n> &left, const Line<n> &right)
  {
    return make_line<n>([&](const int i) { return left[i] * right[i]; });
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Line<n>
                               operator*(const Pack &left, const Line<n> &right)
  {
    return make_line<n>([&](const int i) { return left * right[i]; });
  }

  /// The sum of row[i * stride] line[i] over i = first, first + step, ...
  template <int step, int stride = 1, typename Number, int n>
  inline DG_DISSIPATION_INLINE Pack
  dot(const Number *row, const Line<n> &line, const std::ptrdiff_t first = 0)
  {
    if (first >= n)
      return 0.;
    Pack sum = row[first * stride] * line.entries[first];
    DG_DISSIPATION_UNROLL
    for (std::ptrdiff_t i = first + step; i < n; i += step)
      sum += row[i * stride] * line.entries[i];
    return sum;
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Pack
  inner(const Line<n> &left, const Line<n> &right)
  {
    return dot<1>(&left[0], right);
  }

  /// Evaluates modes at symmetric points, given a table with a row per point.
  template <int n_points, int n_modes>
  inline DG_DISSIPATION_INLINE Line<n_points>
                               to_points(const double *table, const Line<n_modes> &modes)
  {
    Line<n_points> points;
    DG_DISSIPATION_UNROLL
    for (int q = 0; q < n_points / 2; ++q, table += n_modes)
      {
        const Pack even          = dot<2>(table, modes, 0);
        const Pack odd           = dot<2>(table, modes, 1);
        points[q]                = even + odd;
        points[n_points - 1 - q] = even - odd;
      }
    if constexpr (n_points % 2 == 1)
      points[n_points / 2] = dot<2>(table, modes, 0);
    return points;
  }

  /// The transpose of to_points().
  template <int n_modes, int n_points>
  inline DG_DISSIPATION_INLINE Line<n_modes>
                               to_modes(const double *table, const Line<n_points> &points)
  {
    Line<(n_points + 1) / 2> even;
    Line<n_points / 2>       odd;
    DG_DISSIPATION_UNROLL
    for (int q = 0; q < n_points / 2; ++q)
      {
        even[q] = points[q] + points[n_points - 1 - q];
        odd[q]  = points[q] - points[n_points - 1 - q];
      }
    if constexpr (n_points % 2 == 1)
      even[n_points / 2] = points[n_points / 2];

    Line<n_modes> modes;
    DG_DISSIPATION_UNROLL
    for (int a = 0; a < n_modes; ++a)
      modes[a] = a % 2 == 0 ? dot<1, n_modes>(table + a, even) : dot<1, n_modes>(table + a, odd);
    return modes;
  }

  /// Applies a matrix that keeps the parity of each mode, or one that flips it.
  template <int n_out, bool flips_parity, int n_in>
  inline DG_DISSIPATION_INLINE Line<n_out>
                               multiply(const double *matrix, const Line<n_in> &in)
  {
    Line<n_out> out;
    DG_DISSIPATION_UNROLL
    for (int b = 0; b < n_out; ++b, matrix += n_in)
      out[b] = dot<2>(matrix, in, (b + int{flips_parity}) % 2);
    return out;
  }

  /// Takes the middle index of an array [outer][n_in][inner] from modes to points, or back.
  template <bool is_to_points, int n_in, int n_out, int inner, int outer>
  void
  sweep(const double *table, const Pack *in, Pack *out)
  {
    constexpr int in_size  = n_in * inner;
    constexpr int out_size = n_out * inner;
    DG_DISSIPATION_KEEP_LOOP
    for (int o = 0; o < outer; ++o, in += in_size, out += out_size)
      {
        DG_DISSIPATION_KEEP_LOOP
        for (int i = 0; i < inner; ++i)
          if constexpr (is_to_points)
            store<inner>(out + i, to_points<n_out>(table, load<n_in, inner>(in + i)));
          else
            store<inner>(out + i, to_modes<n_out>(table, load<n_in, inner>(in + i)));
      }
  }
} // namespace DGDissipation::internal::box

#endif
