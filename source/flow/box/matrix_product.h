#ifndef dg_dissipation_flow_box_matrix_product_h
#define dg_dissipation_flow_box_matrix_product_h

#include "flow/box/lines.h"

namespace DGDissipation::internal::box
{
  /// A matrix inside an array of doubles, stored row by row.
  template <typename Number>
  struct Rows
  {
    Number     *data;
    std::size_t stride;
  };

  /// Computes n_rows rows of n_lanes columns of the product.
  template <int n_rows>
  inline void
  multiply_block(const Rows<const double> a,
                 const Rows<const double> b,
                 const Rows<double>       c,
                 const std::size_t        n_inner)
  {
    Line<n_rows> sums{};
    for (std::size_t k = 0; k < n_inner; ++k)
      {
        Simd row;
        row.load(b.data + k * b.stride);
        DG_DISSIPATION_UNROLL
        for (int i = 0; i < n_rows; ++i)
          sums[i] += a.data[i * a.stride + k] * row;
      }
    DG_DISSIPATION_UNROLL
    for (int i = 0; i < n_rows; ++i)
      sums[i].store(c.data + i * c.stride);
  }

  /**
   * c = a b, for matrices too small to repay a call of BLAS. The rows of b and c need no padding:
   * what a vector spills past the end of a row is overwritten later. Only the last row needs room
   * for n_lanes - 1 more entries.
   */
  inline void
  multiply_matrices(const Rows<const double> a,
                    const Rows<const double> b,
                    const Rows<double>       c,
                    const std::size_t        n_rows,
                    const std::size_t        n_inner,
                    const std::size_t        n_columns)
  {
    constexpr int     max_block = 10;
    const std::size_t n_blocks  = (n_rows + max_block - 1) / max_block;
    for (std::size_t vector = (n_columns + n_lanes - 1) / n_lanes; vector-- > 0;)
      for (std::size_t block = 0, row = 0; block < n_blocks; ++block)
        {
          const std::size_t size = (n_rows - row) / (n_blocks - block), column = vector * n_lanes;
          static_for<max_block>([&](auto i) {
            if (size == i + 1U)
              multiply_block<i + 1>({a.data + row * a.stride, a.stride},
                                    {b.data + column, b.stride},
                                    {c.data + row * c.stride + column, c.stride},
                                    n_inner);
          });
          row += size;
        }
  }
} // namespace DGDissipation::internal::box

#endif
