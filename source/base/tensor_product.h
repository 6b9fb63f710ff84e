#ifndef dg_dissipation_base_tensor_product_h
#define dg_dissipation_base_tensor_product_h

#include <array>

#include "base/simd.h"

// Sum factorization with sizes that are known at run time only. The line kernel is compiled for
// each length up to max_compiled_length, so the loops that use it need no template for the degree.

namespace DGDissipation::internal
{
  constexpr unsigned int max_compiled_length = 16;

  /// Where deal.II has one lane, kernels compute with two numbers, which any processor has a
  /// register for.
  using Pair = double __attribute__((vector_size(2 * sizeof(double))));

  /// A view of a small matrix, with entry (i,j) at data[i * row_stride + j * column_stride].
  struct Matrix1D
  {
    const double *data          = nullptr;
    unsigned int  n_rows        = 0;
    unsigned int  n_columns     = 0;
    unsigned int  row_stride    = 0;
    unsigned int  column_stride = 1;

    Matrix1D
    transposed() const
    {
      return {data, n_columns, n_rows, column_stride, row_stride};
    }
  };

  /// Entry e of line (i,j) of an array is at e * entry + i * inner + j * outer.
  struct LineStrides
  {
    unsigned int entry;
    unsigned int inner;
    unsigned int outer;
  };

  /// Multiplies n_lines[0] x n_lines[1] lines by a matrix. A line may be overwritten in place.
  void
  apply_to_lines(const Matrix1D                    &matrix,
                 const std::array<unsigned int, 2> &n_lines,
                 const Simd                        *in,
                 const LineStrides                 &in_strides,
                 Simd                              *out,
                 const LineStrides                 &out_strides,
                 bool                               add);

  /**
   * Applies a matrix along one axis of a lexicographic array with @p rank axes. The earlier axes
   * have as many entries as the matrix has rows, the later ones as many as it has columns. The
   * entries of the two arrays are @p in_step and @p out_step apart.
   */
  void
  apply_along_axis(const Matrix1D &matrix,
                   unsigned int    rank,
                   unsigned int    axis,
                   const Simd     *in,
                   Simd           *out,
                   bool            add,
                   unsigned int    in_step  = 1,
                   unsigned int    out_step = 1);

  /**
   * Applies matrices[d] along each axis d < rank. All have the same size, and @p scratch has room
   * for two arrays of the larger extent. Square matrices need none, and work in place too.
   */
  void
  apply_tensor_product(const std::array<Matrix1D, 3> &matrices,
                       unsigned int                   rank,
                       const Simd                    *in,
                       Simd                          *out,
                       Simd                          *scratch);
} // namespace DGDissipation::internal

#endif
