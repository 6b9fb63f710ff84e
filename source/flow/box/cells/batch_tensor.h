#ifndef dg_dissipation_flow_box_cells_batch_tensor_h
#define dg_dissipation_flow_box_cells_batch_tensor_h

#include <vector>

#include "flow/box/cells/cell_layout.h"
#include "flow/box/simd/pack.h"

namespace DGDissipation::internal::box
{
  constexpr int max_line_length = n_function_points(SchemeSettings::max_degree);

  /**
   * Multiplies the middle index of an array [outer][n_columns][inner] by @p matrix, and writes or
   * adds the product to @p out. The matrix has at most max_line_length columns, and may work in
   * place if it is square.
   */
  void
  multiply_lines(
    const SmallMatrix &matrix, int inner, int outer, const Pack *in, Pack *out, bool add = false);

  /**
   * The same in half the operations, for a matrix between modes that keeps their parity or flips
   * it. This one always overwrites @p out.
   */
  void
  multiply_modes(
    const SmallMatrix &matrix, bool flips_parity, int inner, int outer, const Pack *in, Pack *out);

  /// A matrix that acts along one axis: one for all lanes, or one for each. It owns no entries.
  struct AxisMatrix
  {
    AxisMatrix() = default;

    AxisMatrix(const SmallMatrix &matrix)
      : n_rows(static_cast<int>(matrix.n_rows))
      , n_columns(static_cast<int>(matrix.n_columns))
      , shared(&matrix)
    {}

    /// The @p entries are stored row by row, or column by column if @p is_transposed.
    AxisMatrix(const int n_rows, const int n_columns, const Pack *entries, const bool is_transposed)
      : n_rows(n_rows)
      , n_columns(n_columns)
      , by_lane(entries)
      , is_transposed(is_transposed)
    {}

    int                n_rows = 0, n_columns = 0;
    const SmallMatrix *shared        = nullptr;
    const Pack        *by_lane       = nullptr;
    bool               is_transposed = false;
  };

  /// Sum factorization on an array whose extents are only known at run time.
  class BatchTensor
  {
  public:
    /// Leaves the entries undefined.
    void
    reshape(const Shape &new_shape);

    /// Becomes @p matrix times @p source along an axis. The source may be this tensor.
    void
    multiply(const AxisMatrix &matrix, int axis, const BatchTensor &source);

    /// Applies matrices[axis] along each axis of @p in, with this tensor as the scratch space.
    void
    transform(int                                       dim,
              const std::array<const SmallMatrix *, 3> &matrices,
              const Pack                               *in,
              Pack                                     *out);

    void
    add(const BatchTensor &other);

    /// Calls function(entry, sum), with the sum of one of the @p terms of each axis.
    template <typename Function>
    void
    for_each_sum(const std::array<const Pack *, 3> &terms, const Function &function)
    {
      Pack *entry = entries.data();
      for (int c = 0; c < shape.extents[2]; ++c)
        for (int b = 0; b < shape.extents[1]; ++b)
          {
            const Pack others = terms[1][b] + (terms[2] != nullptr ? terms[2][c] : 0.);
            for (int a = 0; a < shape.extents[0]; ++a)
              function(*entry++, terms[0][a] + others);
          }
    }

    Shape shape{};

    /// May be longer than the shape needs.
    std::vector<Pack> entries;

  private:
    std::vector<Pack> scratch;
  };
} // namespace DGDissipation::internal::box

#endif
