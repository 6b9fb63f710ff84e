#include "budget/fourier_axis.h"

#include <deal.II/base/quadrature_lib.h>

#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/legendre.hpp>

#include <algorithm>
#include <cmath>
#include <complex>

namespace DGDissipation::internal
{
  namespace
  {
    /**
     * The integrals of exp(i angle (x - 1/2)) times the Lagrange polynomials of the Gauss points on
     * [0, 1]. For the Legendre polynomial P_n that is i^n j_n(angle / 2).
     */
    std::vector<std::complex<double>>
    transform_nodes(const dealii::QGauss<1> &nodes, const double angle)
    {
      std::vector<std::complex<double>> integrals(nodes.size());
      std::complex<double>              power = 1;
      for (int n = 0; n < static_cast<int>(nodes.size()); ++n, power *= std::complex<double>(0, 1))
        {
          const double bessel = angle == 0 ? double(n == 0) : boost::math::sph_bessel(n, angle / 2);
          for (unsigned int j = 0; j < nodes.size(); ++j)
            integrals[j] += power * bessel * (2. * n + 1) * nodes.weight(j) *
                            boost::math::legendre_p(n, 2 * nodes.point(j)[0] - 1);
        }
      return integrals;
    }
  } // namespace


  FourierAxis::FourierAxis()
    : wavenumbers{0}
    , coefficients(dealii::IdentityMatrix(1))
  {}


  FourierAxis::FourierAxis(const LatticeAxis &axis,
                           const bool         is_along,
                           const unsigned int n_nodes,
                           const double       highest)
  {
    const dealii::QGauss<1> nodes(n_nodes);
    const double            lowest = lowest_wavenumber(axis), h = axis.length() / axis.n_cells();

    std::vector<double> entries;
    for (unsigned int m = 0; m * lowest <= highest; ++m)
      for (const bool is_sine : {false, true})
        {
          if ((is_sine && m == 0) || (!axis.is_periodic && is_sine != is_along))
            continue;
          const double wavenumber = wavenumbers.emplace_back(m * lowest);
          const double factor     = (m == 0 ? 1 : std::sqrt(2.)) / axis.n_cells();
          const auto   integrals  = transform_nodes(nodes, wavenumber * h);
          for (unsigned int cell = 0; cell < axis.n_cells(); ++cell)
            for (const std::complex<double> &integral : integrals)
              {
                const auto entry = std::polar(factor, wavenumber * ((cell + 0.5) * h)) * integral;
                entries.push_back(is_sine ? entry.imag() : entry.real());
              }
        }
    if (!entries.empty())
      coefficients = dealii::FullMatrix<double>(
        wavenumbers.size(), entries.size() / wavenumbers.size(), entries.data());
  }


  double
  FourierAxis::lowest_wavenumber(const LatticeAxis &axis)
  {
    return (axis.is_periodic ? 2 : 1) * M_PI / axis.length();
  }


  dealii::FullMatrix<double>
  FourierAxis::up_to(const double wavenumber) const
  {
    const auto n =
      std::upper_bound(wavenumbers.begin(), wavenumbers.end(), wavenumber) - wavenumbers.begin();
    return n == 0 ? dealii::FullMatrix<double>() :
                    dealii::FullMatrix<double>(n, coefficients.n(), &coefficients(0, 0));
  }
} // namespace DGDissipation::internal
