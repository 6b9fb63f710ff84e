#include "base/semidefinite_factor.h"

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace DGDissipation::internal
{
  SemidefiniteFactor::SemidefiniteFactor(const dealii::FullMatrix<double> &matrix,
                                         const double                      smallest_pivot)
    : size(matrix.m())
  {
    // What is left of each diagonal entry, relative to its first value.
    std::vector<double> left(size);
    for (std::size_t i = 0; i < size; ++i)
      left[i] = matrix(i, i) > 0 ? 1 : 0;

    dealii::FullMatrix<double> rows(size);
    for (std::size_t r = 0; r < size; ++r)
      {
        const std::size_t p = std::max_element(left.begin(), left.end()) - left.begin();
        if (!(left[p] > smallest_pivot))
          break;
        const double pivot = rows(p, r) = std::sqrt(left[p] * matrix(p, p)), *row = &rows(p, 0);
        left[p] = 0;
        kept.push_back(p);
        triangle.insert(triangle.end(), row, row + r + 1);
        for (std::size_t i = 0; i < size; ++i)
          if (left[i] > 0)
            {
              rows(i, r) =
                (matrix(i, p) - std::transform_reduce(row, row + r, &rows(i, 0), 0.)) / pivot;
              left[i] -= rows(i, r) * rows(i, r) / matrix(i, i);
            }
      }
    triangle.shrink_to_fit();
  }


  void
  SemidefiniteFactor::substitute_forward(double *x) const
  {
    const double *row = triangle.data();
    for (std::size_t i = 0; i < kept.size(); row += ++i)
      x[i] = (x[i] - std::transform_reduce(row, row + i, x, 0.)) / row[i];
  }


  void
  SemidefiniteFactor::solve(double *x, const std::size_t stride) const
  {
    std::vector<double> y(kept.size());
    for (std::size_t i = 0; i < kept.size(); ++i)
      y[i] = x[kept[i] * stride];
    substitute_forward(y.data());

    for (std::size_t i = 0; i < size; ++i)
      x[i * stride] = 0;
    for (std::size_t i = kept.size(); i-- > 0;)
      {
        const double *row = &triangle[i * (i + 1) / 2], value = x[kept[i] * stride] = y[i] / row[i];
        for (std::size_t j = 0; j < i; ++j)
          y[j] -= value * row[j];
      }
  }


  double
  SemidefiniteFactor::largest_quotient(const dealii::FullMatrix<double> &numerator) const
  {
    const std::size_t n = kept.size();
    if (n == 0)
      return 0;

    // L^-1 B L^-T.
    dealii::FullMatrix<double> half(n), whole(n);
    half.extract_submatrix_from(numerator, kept, kept);
    for (std::size_t i = 0; i < n; ++i)
      substitute_forward(&half(i, 0));
    whole.copy_transposed(half);
    for (std::size_t i = 0; i < n; ++i)
      substitute_forward(&whole(i, 0));

    dealii::LAPACKFullMatrix<double> matrix(n), identity(n);
    matrix = whole;
    for (std::size_t i = 0; i < n; ++i)
      identity(i, i) = 1;
    std::vector<dealii::Vector<double>> no_eigenvectors;
    matrix.compute_generalized_eigenvalues_symmetric(identity, no_eigenvectors);
    return matrix.eigenvalue(n - 1).real();
  }
} // namespace DGDissipation::internal
