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
    /// What the line kernel computes with. The second line of a Pair starts @p second entries after
    /// the first.
    struct Lines
    {
      using Number = std::conditional_t<n_lanes == 1, Pair, Simd>;

      static constexpr std::size_t count = n_lanes == 1 ? 2 : 1;

      static DEAL_II_ALWAYS_INLINE void
      load(Pair &value, const Simd *entry, const std::size_t second)
      {
        value = Pair{(*entry)[0], entry[second][0]};
      }

      static DEAL_II_ALWAYS_INLINE void
      load(Simd &value, const Simd *entry, const std::size_t /*second*/)
      {
        value = *entry;
      }

      static DEAL_II_ALWAYS_INLINE void
      store(const Pair &value, Simd *entry, const std::size_t second)
      {
        *entry        = value[0];
        entry[second] = value[1];
      }

      static DEAL_II_ALWAYS_INLINE void
      store(const Simd &value, Simd *entry, const std::size_t /*second*/)
      {
        *entry = value;
      }
    };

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

      using Number                   = Lines::Number;
      constexpr std::size_t capacity = std::size_t{rows > 0 ? rows : max_compiled_length} * columns;
      std::conditional_t<(columns > 0), std::array<Number, capacity>, std::vector<Number>> entries;
      std::conditional_t<(columns > 0), std::array<Number, columns>, std::vector<Number>>  line;
      if constexpr (columns == 0)
        {
          entries.resize(n_rows * n_columns);
          line.resize(n_columns);
        }
      for (std::size_t r = 0; r < n_rows; ++r)
#pragma GCC unroll 16
        for (std::size_t c = 0; c < n_columns; ++c)
          entries[r * n_columns + c] =
            matrix.data[r * matrix.row_stride + c * matrix.column_stride] - Number();

      for (std::size_t j = 0; j < n_outer; ++j)
        for (std::size_t i = 0; i < n_inner; i += Lines::count)
          {
            // A line that is left over makes a pair with itself.
            const std::size_t next_in  = i + 1 < n_inner ? from.inner : 0;
            const std::size_t next_out = i + 1 < n_inner ? to.inner : 0;

            const Simd *source = in + i * from.inner + j * from.outer;
            Simd       *target = out + i * to.inner + j * to.outer;
#pragma GCC unroll 16
            for (std::size_t c = 0; c < n_columns; ++c)
              Lines::load(line[c], source + c * from.entry, next_in);

            const auto multiply_row = [&](const std::size_t r) {
              const Number *row = &entries[r * n_columns];
              Number        sum = row[0] * line[0];
              if constexpr (add)
                {
                  Number old;
                  Lines::load(old, target + r * to.entry, next_out);
                  sum += old;
                }
#pragma GCC unroll 16
              for (std::size_t c = 1; c < n_columns; ++c)
                sum += row[c] * line[c];
              Lines::store(sum, target + r * to.entry, next_out);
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
                   const bool         add,
                   const unsigned int in_step,
                   const unsigned int out_step)
  {
    unsigned int before = 1;
    unsigned int behind = 1;
    for (unsigned int d = 0; d < axis; ++d)
      before *= matrix.n_rows;
    for (unsigned int d = axis + 1; d < rank; ++d)
      behind *= matrix.n_columns;

    const auto strides = [&](const unsigned int length, const unsigned int step) {
      return axis == 0 ? LineStrides{step, length * step, 0} :
                         LineStrides{before * step, step, before * length * step};
    };
    apply_to_lines(matrix,
                   {{axis == 0 ? behind : before, axis == 0 ? 1 : behind}},
                   in,
                   strides(matrix.n_columns, in_step),
                   out,
                   strides(matrix.n_rows, out_step),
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
