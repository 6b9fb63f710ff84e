#ifndef dg_dissipation_minimal_penalty_thresholds_h
#define dg_dissipation_minimal_penalty_thresholds_h

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

#include <dg_dissipation/dissipation/lifting_space.h>

#include "bloch_cell.h"

namespace MinimalPenalty
{
  /// The smallest lambda with which each form is positive semidefinite.
  struct Thresholds
  {
    double numerical_part  = 0;
    double stability       = 0;
    double divergence_free = 0;
  };

  /// a^T b.
  inline Matrix
  products(const Matrix &a, const Matrix &b)
  {
    Matrix result(a.n(), b.n());
    a.Tmmult(result, b);
    return result;
  }

  /// The symmetric @p form in the basis of the columns of @p basis.
  inline Matrix
  restrict_to(const Matrix &basis, const Matrix &form)
  {
    return products(basis, products(form, basis));
  }

  /// The eigenvalues and eigenvectors of a positive semidefinite matrix.
  class Spectrum
  {
  public:
    explicit Spectrum(const Matrix &matrix)
      : vectors(matrix.m(), dealii::Vector<double>(matrix.m()))
    {
      dealii::LAPACKFullMatrix<double> copy(matrix.m());
      dealii::LAPACKFullMatrix<double> identity(matrix.m());
      copy = matrix;
      for (unsigned int i = 0; i < matrix.m(); ++i)
        identity(i, i) = 1;
      copy.compute_generalized_eigenvalues_symmetric(identity, vectors);
      for (unsigned int i = 0; i < matrix.m(); ++i)
        values.push_back(copy.eigenvalue(i).real());
      n_zeros =
        std::upper_bound(values.begin(), values.end(), 1e-11 * (1 + largest())) - values.begin();
    }

    double
    largest() const
    {
      return values.back();
    }

    Matrix
    kernel() const
    {
      return columns(0, n_zeros, 0);
    }

    /// A basis of the range in which the matrix is the identity.
    Matrix
    normalized_range() const
    {
      return columns(n_zeros, values.size(), -0.5);
    }

  private:
    Matrix
    columns(const std::size_t begin, const std::size_t end, const double power) const
    {
      Matrix result(values.size(), end - begin);
      for (std::size_t j = begin; j < end; ++j)
        for (std::size_t i = 0; i < values.size(); ++i)
          result(i, j - begin) = std::pow(values[j], power) * vectors[j][i];
      return result;
    }

    std::vector<dealii::Vector<double>> vectors;
    std::vector<double>                 values;
    std::size_t                         n_zeros = 0;
  };

  /// The largest p(0)^2 + p(1)^2 over the polynomials of a degree with unit norm on (0,1).
  inline double
  trace_constant(const unsigned int degree)
  {
    Matrix ends(2, degree + 1);
    for (unsigned int end = 0; end < 2; ++end)
      for (unsigned int i = 0; i <= degree; ++i)
        ends(end, i) = end_value(i, end);
    return Spectrum(products(ends, ends)).largest();
  }

  /**
   * The smallest lambda for which form + lambda penalty is semidefinite on the kernel of the
   * @p constraints. With a value @p safe above it, that is safe - 1/mu for the largest eigenvalue
   * mu of the penalty relative to form + safe penalty.
   */
  inline double
  threshold(Matrix form, const Matrix &penalty, const Matrix &constraints, const double safe)
  {
    form.add(safe, penalty);
    const Matrix kernel = Spectrum(products(constraints, constraints)).kernel();
    const Matrix range  = Spectrum(restrict_to(kernel, form)).normalized_range();
    if (range.empty())
      return 0;
    const double mu = Spectrum(restrict_to(range, restrict_to(kernel, penalty))).largest();
    return mu * safe > 1 ? safe - 1 / mu : 0;
  }

  /// Raises the @p thresholds to those of one Bloch wave.
  inline void
  include_wave(Thresholds                       &thresholds,
               const DGDissipation::Scheme       scheme,
               const DGDissipation::LiftingSpace lifting,
               const unsigned int                degree,
               const std::vector<double>        &angles)
  {
    const BlochCell cell(scheme, degree, angles);
    const Matrix    gradient    = cell.matrix(cell.gradient);
    const Matrix    defect      = cell.matrix(cell.defect);
    const Matrix    consistency = products(cell.matrix(cell.normal_derivative), defect);

    Matrix penalty = products(defect, defect);
    penalty *= scheme == DGDissipation::Scheme::sip ? 2 : 1;

    Matrix       form      = products(gradient, gradient);
    const Matrix lifted    = lifting == DGDissipation::LiftingSpace::gradient ?
                               products(Spectrum(form).normalized_range(), consistency) :
                               cell.matrix(cell.tensor_lifting);
    Matrix       numerical = products(lifted, lifted);
    numerical *= -1;
    form.add(-1, consistency);
    form.Tadd(-1, consistency);

    BlochCell::Functionals constraints = cell.normal_jump;
    const auto             raise       = [&](double &value, const Matrix &matrix) {
      const double safe = 2. * (degree + 2) * (degree + 2);
      value = std::max(value, threshold(matrix, penalty, cell.matrix(constraints), safe));
    };
    raise(thresholds.numerical_part, numerical);
    raise(thresholds.stability, form);
    constraints.insert(constraints.end(), cell.divergence.begin(), cell.divergence.end());
    raise(thresholds.divergence_free, form);
  }

  /// On a periodic mesh of n_cells^dim cubes.
  inline Thresholds
  compute_thresholds(const DGDissipation::Scheme       scheme,
                     const DGDissipation::LiftingSpace lifting,
                     const unsigned int                degree,
                     const unsigned int                dim,
                     const unsigned int                n_cells)
  {
    // Reflections and permutations of the axes leave the ordered wave numbers up to n_cells / 2.
    Thresholds         thresholds;
    const unsigned int n_waves = n_cells / 2 + 1;
    for (unsigned int wave = 0; wave < dealii::Utilities::pow(n_waves, dim); ++wave)
      {
        std::vector<double> angles;
        for (unsigned int d = 0, rest = wave; d < dim; ++d, rest /= n_waves)
          angles.push_back(2 * dealii::numbers::PI * (rest % n_waves) / n_cells);
        if (std::is_sorted(angles.begin(), angles.end()))
          include_wave(thresholds, scheme, lifting, degree, angles);
      }
    return thresholds;
  }
} // namespace MinimalPenalty

#endif
