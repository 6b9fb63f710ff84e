#ifndef dg_dissipation_flow_box_simd_matrix_product_h
#define dg_dissipation_flow_box_simd_matrix_product_h

#include "flow/box/simd/lines.h"

namespace DGDissipation::internal::box
{
  /// A matrix inside an array of doubles, stored row by row.
  template <typename Number>
  struct Rows
  {
    Number     *data;
    std::size_t stride;
  };

  /// Computes n_rows rows of n_vectors n_lanes columns of the product.
  template <int n_rows, int n_vectors>
  inline void
  multiply_block(const Rows<const double> a,
                 const Rows<const double> b,
                 const Rows<double>       c,
                 const std::size_t        n_inner)
  {
    std::array<Line<n_vectors>, n_rows> sums{};
    for (std::size_t k = 0; k < n_inner; ++k)
      {
        Line<n_vectors> row;
        static_for<n_vectors>([&](auto j) { row[j].load(b.data + k * b.stride + j * n_lanes); });
        static_for<n_rows>(
          [&](auto i) { sums[i] = sums[i] + Pack(a.data[i * a.stride + k]) * row; });
      }
    static_for<n_rows>([&](auto i) {
      static_for<n_vectors>([&](auto j) { sums[i][j].store(c.data + i * c.stride + j * n_lanes); });
    });
  }

  /// The same for any number of rows, in blocks that fit the registers.
  template <int n_vectors>
  [[gnu::flatten]] inline void
  multiply_columns(const Rows<const double> a,
                   const Rows<const double> b,
                   const Rows<double>       c,
                   const std::size_t        n_rows,
                   const std::size_t        n_inner)
  {
    constexpr int     max_block = 10 / n_vectors;
    const std::size_t n_blocks  = (n_rows + max_block - 1) / max_block;
    for (std::size_t block = 0, row = 0; block < n_blocks; ++block)
      {
        const std::size_t size = (n_rows - row) / (n_blocks - block);
        static_for<max_block>([&](auto i) {
          if (size == i + 1U)
            multiply_block<i + 1, n_vectors>(
              {a.data + row * a.stride, a.stride}, b, {c.data + row * c.stride, c.stride}, n_inner);
        });
        row += size;
      }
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
    for (std::size_t n_left = (n_columns + n_lanes - 1) / n_lanes; n_left > 0;)
      {
        const bool is_single = n_left % 2 == 1;
        n_left -= is_single ? 1 : 2;
        const std::size_t column = n_left * n_lanes;
        (is_single ? multiply_columns<1> : multiply_columns<2>)(a,
                                                                {b.data + column, b.stride},
                                                                {c.data + column, c.stride},
                                                                n_rows,
                                                                n_inner);
      }
  }
} // namespace DGDissipation::internal::box

#endif
