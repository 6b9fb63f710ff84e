#ifndef dg_dissipation_flow_box_batch_tensor_h
#define dg_dissipation_flow_box_batch_tensor_h

#include <vector>

#include "flow/box/cell_layout.h"
#include "flow/box/simd.h"

namespace DGDissipation::internal::box
{
  /// A matrix that acts along one axis: one for all lanes, or one for each. It owns no entries.
  struct AxisMatrix
  {
    AxisMatrix() = default;

    AxisMatrix(const SmallMatrix &matrix)
      : n_rows(static_cast<int>(matrix.n_rows))
      , n_columns(static_cast<int>(matrix.n_columns))
      , shared(matrix.data())
    {}

    /// The @p entries are stored row by row, or column by column if @p is_transposed.
    AxisMatrix(const int n_rows, const int n_columns, const Simd *entries, const bool is_transposed)
      : n_rows(n_rows)
      , n_columns(n_columns)
      , by_lane(entries)
      , is_transposed(is_transposed)
    {}

    int           n_rows = 0, n_columns = 0;
    const double *shared        = nullptr;
    const Simd   *by_lane       = nullptr;
    bool          is_transposed = false;
  };

  /// Sum factorization on an array whose extents are only known at run time.
  class BatchTensor
  {
  public:
    /// Leaves the entries undefined.
    void
    reshape(const Shape &new_shape);

    void
    assign(const Shape &new_shape, const Simd *values);

    /// Becomes @p matrix times @p source along an axis. The source may be this tensor.
    void
    multiply(const AxisMatrix &matrix, int axis, const BatchTensor &source);

    void
    add(const BatchTensor &other);

    /// Calls function(entry, sum), with the sum of one of the @p terms of each axis.
    template <typename Function>
    void
    for_each_sum(const std::array<const Simd *, 3> &terms, const Function &function)
    {
      Simd *entry = entries.data();
      for (int c = 0; c < shape.extents[2]; ++c)
        for (int b = 0; b < shape.extents[1]; ++b)
          {
            const Simd others = terms[1][b] + (terms[2] != nullptr ? terms[2][c] : 0.);
            for (int a = 0; a < shape.extents[0]; ++a)
              function(*entry++, terms[0][a] + others);
          }
    }

    Shape shape{};

    /// May be longer than the shape needs.
    std::vector<Simd> entries;

  private:
    std::vector<Simd> scratch;
  };
} // namespace DGDissipation::internal::box

#endif
