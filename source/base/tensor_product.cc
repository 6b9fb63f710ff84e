#include "base/tensor_product.h"

#include <deal.II/base/utilities.h>

#include <algorithm>
#include <type_traits>
#include <utility>
#include <vector>

namespace DGDissipation::internal
{
  namespace
  {
    /// The line kernel for matrices with @p length columns, or with any number if that is zero.
    template <unsigned int length, bool add>
    void
    line_kernel(const double                      *entries,
                const Matrix1D                    &matrix,
                const std::array<unsigned int, 2> &n_lines,
                const Simd                        *in,
                const LineStrides                  from,
                Simd                              *out,
                const LineStrides                  to)
    {
      const std::size_t n_columns   = length > 0 ? length : matrix.n_columns;
      const std::size_t n_rows      = matrix.n_rows;
      const auto [n_inner, n_outer] = n_lines;

      std::conditional_t<(length > 0), std::array<Simd, length>, std::vector<Simd>> line;
      if constexpr (length == 0)
        line.resize(n_columns);

      for (std::size_t j = 0; j < n_outer; ++j)
        for (std::size_t i = 0; i < n_inner; ++i)
          {
            const Simd *source = in + i * from.inner + j * from.outer;
            Simd       *target = out + i * to.inner + j * to.outer;
#pragma GCC unroll 16
            for (std::size_t c = 0; c < n_columns; ++c)
              line[c] = source[c * from.entry];

            const double *row = entries;
            for (std::size_t r = 0; r < n_rows; ++r, row += n_columns, target += to.entry)
              {
                Simd sum = add ? *target + row[0] * line[0] : row[0] * line[0];
#pragma GCC unroll 16
                for (std::size_t c = 1; c < n_columns; ++c)
                  sum += row[c] * line[c];
                *target = sum;
              }
          }
    }

    template <bool add, unsigned int... length>
    constexpr auto
    line_kernels(std::integer_sequence<unsigned int, length...> /*lengths*/)
    {
      return std::array<decltype(&line_kernel<0, add>), sizeof...(length)>{
        {&line_kernel<length, add>...}};
    }
  } // namespace

  void
  apply_to_lines(const Matrix1D                    &matrix,
                 const std::array<unsigned int, 2> &n_lines,
                 const Simd                        *in,
                 const LineStrides                 &in_strides,
                 Simd                              *out,
                 const LineStrides                 &out_strides,
                 const bool                         add)
  {
    using Lengths = std::make_integer_sequence<unsigned int, max_compiled_length + 1>;
    static constexpr auto setting = line_kernels<false>(Lengths());
    static constexpr auto adding  = line_kernels<true>(Lengths());

    const bool compiled = std::max(matrix.n_rows, matrix.n_columns) <= max_compiled_length;

    std::array<double, std::size_t{max_compiled_length} * max_compiled_length> small;
    std::vector<double> large(compiled ? 0 : matrix.n_rows * matrix.n_columns);
    double *const       entries = compiled ? small.data() : large.data();
    for (unsigned int r = 0; r < matrix.n_rows; ++r)
      for (unsigned int c = 0; c < matrix.n_columns; ++c)
        entries[r * matrix.n_columns + c] =
          matrix.data[r * matrix.row_stride + c * matrix.column_stride];

    (add ? adding : setting)[compiled ? matrix.n_columns : 0](
      entries, matrix, n_lines, in, in_strides, out, out_strides);
  }

  void
  apply_along_axis(const Matrix1D    &matrix,
                   const unsigned int rank,
                   const unsigned int axis,
                   const Simd        *in,
                   Simd              *out,
                   const bool         add)
  {
    unsigned int before = 1;
    unsigned int behind = 1;
    for (unsigned int d = 0; d < axis; ++d)
      before *= matrix.n_rows;
    for (unsigned int d = axis + 1; d < rank; ++d)
      behind *= matrix.n_columns;

    if (axis == 0)
      apply_to_lines(
        matrix, {{behind, 1}}, in, {1, matrix.n_columns, 0}, out, {1, matrix.n_rows, 0}, add);
    else
      apply_to_lines(matrix,
                     {{before, behind}},
                     in,
                     {before, 1, before * matrix.n_columns},
                     out,
                     {before, 1, before * matrix.n_rows},
                     add);
  }

  void
  apply_tensor_product(const std::array<Matrix1D, 3> &matrices,
                       const unsigned int             rank,
                       const Simd                    *in,
                       Simd                          *out,
                       Simd                          *scratch)
  {
    const std::size_t size =
      dealii::Utilities::pow(std::max(matrices[0].n_rows, matrices[0].n_columns), rank);
    const bool in_place = matrices[0].n_rows == matrices[0].n_columns;
    for (unsigned int axis = 0; axis < rank; ++axis)
      {
        Simd *target = axis + 1 == rank || in_place ? out : scratch + axis * size;
        apply_along_axis(matrices[axis], rank, axis, in, target, false);
        in = target;
      }
  }
} // namespace DGDissipation::internal
