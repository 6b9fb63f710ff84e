#include "flow/box/cells/small_matrix.h"

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/lapack_templates.h>

#include <functional>
#include <stdexcept>

namespace DGDissipation::internal::box
{
  namespace
  {
    dealii::LAPACKFullMatrix<double>
    for_lapack(const SmallMatrix &matrix)
    {
      dealii::LAPACKFullMatrix<double> copy(matrix.n_rows, matrix.n_columns);
      for (unsigned int i = 0; i < matrix.n_rows; ++i)
        for (unsigned int j = 0; j < matrix.n_columns; ++j)
          copy(i, j) = matrix(i, j);
      return copy;
    }
  } // namespace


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


  EigenDecomposition
  decompose_product(const SmallMatrix &factor)
  {
    auto svd = for_lapack(factor);
    svd.compute_svd();

    const unsigned int n = factor.n_rows;
    EigenDecomposition result{{}, {n, n, [&](auto i, auto j) {
                                     return svd.get_svd_u()(i, n - 1 - j);
                                   }}};
    for (unsigned int j = n; j-- > 0;)
      result.values.push_back(svd.singular_value(j) * svd.singular_value(j));
    return result;
  }


  SmallMatrix
  inverse(const SmallMatrix &matrix)
  {
    auto copy = for_lapack(matrix);
    copy.invert();
    return {matrix.n_rows, matrix.n_rows, std::cref(copy)};
  }
} // namespace DGDissipation::internal::box
