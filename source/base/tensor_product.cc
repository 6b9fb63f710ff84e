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
    /// The line kernel for matrices of one size. Zero stands for any number of rows or columns.
    template <unsigned int rows, unsigned int columns, bool add>
    void
    line_kernel(const Matrix1D                    &matrix,
                const std::array<unsigned int, 2> &n_lines,
                const Simd                        *in,
                const LineStrides                  from,
                Simd                              *out,
                const LineStrides                  to)
    {
      const std::size_t n_rows      = rows > 0 ? rows : matrix.n_rows;
      const std::size_t n_columns   = columns > 0 ? columns : matrix.n_columns;
      const auto [n_inner, n_outer] = n_lines;

      constexpr std::size_t capacity = std::size_t{rows > 0 ? rows : max_compiled_length} * columns;
      std::conditional_t<(columns > 0), std::array<double, capacity>, std::vector<double>> entries;
      std::conditional_t<(columns > 0), std::array<Simd, columns>, std::vector<Simd>>      line;
      if constexpr (columns == 0)
        {
          entries.resize(n_rows * n_columns);
          line.resize(n_columns);
        }
      for (std::size_t r = 0; r < n_rows; ++r)
#pragma GCC unroll 16
        for (std::size_t c = 0; c < n_columns; ++c)
          entries[r * n_columns + c] =
            matrix.data[r * matrix.row_stride + c * matrix.column_stride];

      for (std::size_t j = 0; j < n_outer; ++j)
        for (std::size_t i = 0; i < n_inner; ++i)
          {
            const Simd *source = in + i * from.inner + j * from.outer;
            Simd       *target = out + i * to.inner + j * to.outer;
#pragma GCC unroll 16
            for (std::size_t c = 0; c < n_columns; ++c)
              line[c] = source[c * from.entry];

            const auto multiply_row = [&](const std::size_t r) {
              const double *row = &entries[r * n_columns];
              Simd          sum = add ? target[r * to.entry] + row[0] * line[0] : row[0] * line[0];
#pragma GCC unroll 16
              for (std::size_t c = 1; c < n_columns; ++c)
                sum += row[c] * line[c];
              target[r * to.entry] = sum;
            };
            if constexpr (rows > 0)
#pragma GCC unroll 16
              for (std::size_t r = 0; r < rows; ++r)
                multiply_row(r);
            else
              for (std::size_t r = 0; r < n_rows; ++r)
                multiply_row(r);
          }
    }

    using LineKernel = decltype(&line_kernel<0, 0, false>);

    /// The most common matrices are square, or go between a cell and the two traces on a face.
    template <bool add, unsigned int... n>
    LineKernel
    find_line_kernel(const Matrix1D &matrix, std::integer_sequence<unsigned int, n...> /*lengths*/)
    {
      using Table = std::array<LineKernel, sizeof...(n)>;
      static constexpr Table square{{&line_kernel<n, n, add>...}};
      static constexpr Table to_face{{&line_kernel<2, n, add>...}};
      static constexpr Table from_face{{&line_kernel<n, 2, add>...}};
      static constexpr Table other{{&line_kernel<0, n, add>...}};

      if (std::max(matrix.n_rows, matrix.n_columns) > max_compiled_length)
        return other[0];
      if (matrix.n_rows == matrix.n_columns)
        return square[matrix.n_rows];
      if (matrix.n_rows == 2)
        return to_face[matrix.n_columns];
      return matrix.n_columns == 2 ? from_face[matrix.n_rows] : other[matrix.n_columns];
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
    constexpr auto   lengths = std::make_integer_sequence<unsigned int, max_compiled_length + 1>();
    const LineKernel kernel =
      add ? find_line_kernel<true>(matrix, lengths) : find_line_kernel<false>(matrix, lengths);
    kernel(matrix, n_lines, in, in_strides, out, out_strides);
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
