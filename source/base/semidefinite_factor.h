#ifndef dg_dissipation_base_semidefinite_factor_h
#define dg_dissipation_base_semidefinite_factor_h

#include <deal.II/lac/full_matrix.h>

#include <vector>

namespace DGDissipation::internal
{
  /**
   * The Cholesky factor of a positive semi-definite matrix, with pivoting. It leaves out the
   * unknowns that depend on the others, so that the null space need not be known. deal.II's LAPACK
   * classes have no such factor.
   */
  class SemidefiniteFactor
  {
  public:
    /// A pivot counts as zero below @p smallest_pivot times its entry of the diagonal.
    explicit SemidefiniteFactor(const dealii::FullMatrix<double> &matrix,
                                double                            smallest_pivot = 1e-12);

    /// Overwrites a right-hand side in the range of the matrix by a solution. Its entries are @p
    /// stride apart.
    void
    solve(double *x, std::size_t stride) const;

    /// The maximum of (x, B x) / (x, A x) outside the null space of this matrix A.
    double
    largest_quotient(const dealii::FullMatrix<double> &numerator) const;

  private:
    /// x = L^-1 x.
    void
    substitute_forward(double *x) const;

    const std::size_t size;

    /// The pivots, and the lower triangle for them, row by row.
    std::vector<unsigned int> kept;
    std::vector<double>       triangle;
  };
} // namespace DGDissipation::internal

#endif
