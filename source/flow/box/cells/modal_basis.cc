#include "flow/box/cells/modal_basis.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <cmath>

namespace DGDissipation::internal::box
{
  namespace
  {
    double
    legendre(const unsigned int degree, const double x, const unsigned int derivative)
    {
      std::vector<double> values(2);
      dealii::Polynomials::Legendre(degree).value(x, values);
      return values[derivative];
    }

    /// The integral of L_i L_j' over [0, 1], for orthonormal Legendre polynomials.
    double
    legendre_derivative(const unsigned int i, const unsigned int j)
    {
      return j > i && (i + j) % 2 == 1 ? 2 * std::sqrt((2. * i + 1) * (2. * j + 1)) : 0;
    }

    /**
     * For a matrix that does not mix even and odd indices. Solving for each parity by itself keeps
     * the zeros exact that the even-odd kernels rely on.
     */
    EigenDecomposition
    decompose_by_parity(const SmallMatrix &matrix)
    {
      const unsigned int              size = matrix.n_rows;
      std::vector<EigenDecomposition> parts;
      for (unsigned int parity = 0; parity < std::min(2U, size); ++parity)
        {
          const unsigned int n = (size + 1 - parity) / 2;
          parts.push_back(decompose_symmetric({n, n, [&](auto i, auto j) {
                                                 return matrix(2 * i + parity, 2 * j + parity);
                                               }}));
        }

      EigenDecomposition result{{}, {size, size, [&](auto i, auto a) {
                                       return i % 2 == a % 2 ? parts[a % 2].vectors(i / 2, a / 2) :
                                                               0.;
                                     }}};
      for (unsigned int a = 0; a < size; ++a)
        result.values.push_back(parts[a % 2].values[a / 2]);
      return result;
    }
  } // namespace


  Polynomials::Polynomials(const SmallMatrix &legendre_coefficients, const BasisSizes &sizes)
    : legendre_coefficients(legendre_coefficients)
    , values(at_gauss_points(sizes.points, false))
    , weighted_values(at_gauss_points(sizes.points, true))
    , nodal_values(at_gauss_points(sizes.along, false))
    , weighted_nodal_values(at_gauss_points(sizes.along, true))
    , stiffness(transpose(at_gauss_points(sizes.along, true, 1)) *
                at_gauss_points(sizes.along, false, 1))
  {
    const unsigned int n = legendre_coefficients.n_rows;
    end_values = SmallMatrix(2, n, [](auto side, auto a) { return legendre(a, side, 0); }) *
                 legendre_coefficients;
    end_slopes =
      SmallMatrix(2, n, [](auto side, auto a) { return (2. * side - 1) * legendre(a, side, 1); }) *
      legendre_coefficients;
  }


  SmallMatrix
  Polynomials::at_gauss_points(const unsigned int n_points,
                               const bool         weighted,
                               const unsigned int derivative) const
  {
    const dealii::QGauss<1> gauss(n_points);
    const auto              entry = [&](const unsigned int q, const unsigned int a) {
      return legendre(a, gauss.point(q)[0], derivative) * (weighted ? gauss.weight(q) : 1);
    };
    return SmallMatrix(n_points, legendre_coefficients.n_rows, entry) * legendre_coefficients;
  }


  StiffnessModes::StiffnessModes(const Polynomials &family, const BasisSizes &sizes)
  {
    const EigenDecomposition modes = decompose_by_parity(family.stiffness);
    eigenvalues                    = modes.values;
    eigenvalues[0]                 = 0;

    // An eigenvector that is a unit vector gets the positive sign.
    const unsigned int n = family.stiffness.n_rows;
    backward             = SmallMatrix(n, n, [&](auto i, auto a) {
      return modes.vectors(a, a) < 0 ? -modes.vectors(i, a) : modes.vectors(i, a);
    });
    forward              = transpose(backward);

    const SmallMatrix not_constant(n, n - 1, [&](auto i, auto a) { return backward(i, a + 1); });
    values          = family.at_gauss_points(sizes.along, false) * backward;
    weighted_values = family.at_gauss_points(sizes.along, true) * backward;
    slopes          = family.at_gauss_points(sizes.along, false, 1) * not_constant;
    weighted_slopes = family.at_gauss_points(sizes.along, true, 1) * not_constant;
  }


  ModalBasis::ModalBasis(const Method method, const unsigned int degree)
    : method(method)
    , sizes(method, static_cast<int>(degree))
    , sigma(sizes.pressure)
  {
    // The psi_a are the eigenvectors of D D^T.
    const unsigned int       m = sizes.pressure;
    const SmallMatrix        derivative(m, m + 1, legendre_derivative);
    const EigenDecomposition gram = decompose_by_parity(derivative * transpose(derivative));
    for (unsigned int a = 0; a < m; ++a)
      sigma[a] = std::sqrt(gram.values[a]);

    const SmallMatrix psi(sizes.across, sizes.across, [&](auto i, auto a) {
      if (i == m || a == m)
        return i == a ? 1. : 0.;
      return gram.vectors(i, a);
    });
    const SmallMatrix adjoint =
      transpose(SmallMatrix(sizes.across, m + 1, legendre_derivative)) * psi;
    const SmallMatrix phi(m + 1, m + 1, [&](auto i, auto a) {
      if (a == 0)
        return i == 0 ? 1. : 0.;
      return adjoint(i, a - 1) / sigma[a - 1];
    });

    along  = Polynomials(phi, sizes);
    across = Polynomials(psi, sizes);
    weak_derivative =
      transpose(across.at_gauss_points(sizes.points, false, 1)) * along.weighted_values;
  }
} // namespace DGDissipation::internal::box
