#include "flow/box/small_matrix.h"

#include <deal.II/lac/lapack_templates.h>

#include <stdexcept>

namespace DGDissipation::internal::box
{
  SmallMatrix
  transpose(const SmallMatrix &matrix)
  {
    return {matrix.n_columns, matrix.n_rows, [&](auto i, auto j) {
              return matrix(j, i);
            }};
  }


  SmallMatrix
  operator*(const SmallMatrix &left, const SmallMatrix &right)
  {
    return {left.n_rows, right.n_columns, [&](auto i, auto j) {
              double sum = 0;
              for (unsigned int k = 0; k < left.n_columns; ++k)
                sum += left(i, k) * right(k, j);
              return sum;
            }};
  }


  EigenDecomposition
  decompose_symmetric(const SmallMatrix &matrix)
  {
    using Integer = dealii::types::blas_int;

    const auto          n         = static_cast<Integer>(matrix.n_rows);
    const Integer       work_size = 3 * n;
    std::vector<double> work(work_size);
    std::vector<double> values(n);
    SmallMatrix         rows = matrix;
    Integer             info = 0;
    dealii::syev(
      "V", "U", &n, rows.entries.data(), &n, values.data(), work.data(), &work_size, &info);
    if (info != 0)
      throw std::runtime_error("LAPACK could not diagonalize a one-dimensional operator.");
    return {values, transpose(rows)};
  }
} // namespace DGDissipation::internal::box
