#include "flow/general/solenoidal_basis.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/utilities.h>

#include <array>
#include <cmath>
#include <vector>

#include "flow/equations/face_points.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Values in the nodes of an axis.
    using AxisFactor = std::vector<double>;

    /// Adds @p sign times the product of the @p factors along the axes to an array of nodes.
    void
    add_product(double *nodes, const double sign, const std::array<AxisFactor, 3> &factors)
    {
      for (const double z : factors[2])
        for (const double y : factors[1])
          for (const double x : factors[0])
            *nodes++ += sign * x * y * z;
    }

    /// The orthonormal Legendre polynomials up to a degree, and their integrals with mean zero.
    struct LegendreTables
    {
      explicit LegendreTables(const unsigned int degree)
        : values(degree + 1)
        , integrals(degree + 1)
      {
        for (const double x : gauss_points(degree + 2))
          {
            // The polynomial that is one at x = 1.
            const auto scaled = [x](const unsigned int a) {
              return dealii::Polynomials::Legendre(a).value(x) / std::sqrt(2 * a + 1);
            };
            for (unsigned int a = 0; a <= degree; ++a)
              {
                values[a].push_back(dealii::Polynomials::Legendre(a).value(x));
                integrals[a].push_back((scaled(a + 1) - (a > 1 ? scaled(a - 1) : 0)) /
                                       (2 * std::sqrt(2 * a + 1)));
              }
          }
      }

      std::vector<AxisFactor> values, integrals;
    };
  } // namespace

  SolenoidalBasis::SolenoidalBasis(const unsigned int dim, const unsigned int degree)
  {
    using dealii::Utilities::pow;
    const unsigned int m = degree + 1, n_nodes = pow(m + 1, dim), n_modes = pow(m, dim),
                       per_face = n_modes / m;
    fields.reinit(dim * n_nodes, (dim - 1) * n_modes + dim * per_face);
    sources.reinit(dim * n_nodes, n_modes);
    pressures.reinit(n_nodes, n_modes);
    fluxes.reinit(2 * dim * per_face, dim * n_nodes);

    // Each mode of the pressure is the divergence of one field along each axis. So the differences
    // of those have none, and neither has a component that is constant along its own axis.
    const LegendreTables legendre(degree);
    for (unsigned int mode = 0, column = 0; mode < n_modes; ++mode)
      {
        const std::array<unsigned int, 3> a{{mode % m, mode / m % m, mode / (m * m)}};
        const std::array<AxisFactor, 3>   scalar{{legendre.values[a[0]],
                                                  legendre.values[a[1]],
                                                dim == 3 ? legendre.values[a[2]] : AxisFactor{1}}};
        const auto add_source = [&](double *field, const unsigned int i, const double sign) {
          std::array<AxisFactor, 3> factors = scalar;
          factors[i]                        = legendre.integrals[a[i]];
          add_product(field + i * n_nodes, sign, factors);
        };

        add_product(&pressures(0, mode), 1, scalar);
        add_source(&sources(0, mode), 0, 1);
        for (unsigned int i = 0; i < dim; ++i)
          {
            if (a[i] == 0)
              add_product(&fields(i * n_nodes, column++), 1, scalar);
            if (i > 0)
              {
                add_source(&fields(0, column), 0, 1);
                add_source(&fields(0, column++), i, -1);
              }
          }
      }

    const dealii::FullMatrix<double> test = integration_matrix(m, m + 1);
    const dealii::FullMatrix<double> ends = interpolation_matrix(m + 1, {0., 1.});
    for (unsigned int row = 0; row < fluxes.m(); ++row)
      {
        const unsigned int        face_no = row / per_face, axis = face_no / 2;
        std::array<AxisFactor, 3> factors{{{}, {}, {1}}};
        for (unsigned int d = 0, point = row % per_face; d < dim; point /= d++ == axis ? 1 : m)
          {
            const double *first = d == axis ? &ends(face_no % 2, 0) : &test(point % m, 0);
            factors[d].assign(first, first + m + 1);
          }

        std::vector<double> entries(n_nodes);
        add_product(entries.data(), face_no % 2 == 0 ? -1 : 1, factors);
        for (unsigned int node = 0; node < n_nodes; ++node)
          fluxes(row, axis * n_nodes + node) = entries[node];
      }
  }
} // namespace DGDissipation::internal
