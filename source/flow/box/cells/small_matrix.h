#ifndef dg_dissipation_flow_box_cells_small_matrix_h
#define dg_dissipation_flow_box_cells_small_matrix_h

#include <cstddef>
#include <vector>

namespace DGDissipation::internal::box
{
  /// A dense matrix whose rows the kernels can walk through with a bare pointer.
  struct SmallMatrix
  {
    SmallMatrix() = default;

    /// Calls entry(row, column) for every entry.
    template <typename Function>
    SmallMatrix(const unsigned int n_rows, const unsigned int n_columns, const Function &entry)
      : n_rows(n_rows)
      , n_columns(n_columns)
    {
      entries.reserve(static_cast<std::size_t>(n_rows) * n_columns);
      for (unsigned int row = 0; row < n_rows; ++row)
        for (unsigned int column = 0; column < n_columns; ++column)
          entries.push_back(entry(row, column));
    }

    double
    operator()(const std::size_t row, const std::size_t column) const
    {
      return entries[row * n_columns + column];
    }

    double &
    operator()(const std::size_t row, const std::size_t column)
    {
      return entries[row * n_columns + column];
    }

    const double *
    data() const
    {
      return entries.data();
    }

    unsigned int        n_rows    = 0;
    unsigned int        n_columns = 0;
    std::vector<double> entries;
  };

  SmallMatrix
  transpose(const SmallMatrix &matrix);

  SmallMatrix
  operator*(const SmallMatrix &left, const SmallMatrix &right);

  struct EigenDecomposition
  {
    /// In ascending order.
    std::vector<double> values;

    /// Orthonormal, one per column.
    SmallMatrix vectors;
  };

  EigenDecomposition
  decompose_symmetric(const SmallMatrix &matrix);

  /// Of @p factor times its transpose, without squaring the condition. It must not be tall.
  EigenDecomposition
  decompose_product(const SmallMatrix &factor);

  SmallMatrix
  inverse(const SmallMatrix &matrix);
} // namespace DGDissipation::internal::box

#endif
