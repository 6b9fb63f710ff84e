#include "flow/box/modal_basis.h"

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
  } // namespace


  Polynomials::Polynomials(const SmallMatrix &legendre_coefficients, const BasisSizes &sizes)
    : legendre_coefficients(legendre_coefficients)
    , values(at_gauss_points(sizes.points, false))
    , weighted_values(at_gauss_points(sizes.points, true))
    , nodal_values(at_gauss_points(sizes.along, false))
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


  ModalBasis::ModalBasis(const Method method, const unsigned int degree)
    : method(method)
    , sizes(method, static_cast<int>(degree))
    , sigma(sizes.pressure)
  {
    // The psi_a are the eigenvectors of D D^T. It does not mix the two parities, and solving for
    // each by itself keeps the zeros exact that the even-odd kernels rely on.
    const unsigned int m = sizes.pressure;
    const SmallMatrix  derivative(m, m + 1, legendre_derivative);
    const SmallMatrix  gram = derivative * transpose(derivative);

    std::vector<EigenDecomposition> by_parity;
    for (unsigned int parity = 0; parity < std::min(2U, m); ++parity)
      {
        const unsigned int n = (m + 1 - parity) / 2;
        by_parity.push_back(decompose_symmetric({n, n, [&](auto i, auto j) {
                                                   return gram(2 * i + parity, 2 * j + parity);
                                                 }}));
      }
    for (unsigned int a = 0; a < m; ++a)
      sigma[a] = std::sqrt(by_parity[a % 2].values[a / 2]);

    const SmallMatrix psi(sizes.across, sizes.across, [&](auto i, auto a) {
      if (i == m || a == m)
        return i == a ? 1. : 0.;
      return i % 2 == a % 2 ? by_parity[a % 2].vectors(i / 2, a / 2) : 0.;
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
