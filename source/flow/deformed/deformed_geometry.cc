#include "flow/deformed/deformed_geometry.h"

#include <deal.II/base/quadrature_lib.h>

#include "grid/deformation.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    /// A derivative of the Lagrange basis of @p n Gauss points, with a row for each of the @p
    /// points.
    AxisPoints::Pair
    tabulate_lagrange(const unsigned int         n,
                      const std::vector<double> &points,
                      const unsigned int         order)
    {
      const auto basis =
        dealii::Polynomials::generate_complete_Lagrange_basis(dealii::QGauss<1>(n).get_points());
      const SmallMatrix table(points.size(), n, [&](auto q, auto i) {
        std::vector<double> values(2);
        basis[i].value(points[q], values);
        return values[order];
      });
      return {{table, transpose(table)}};
    }
  } // namespace


  DeformedGeometry::DeformedGeometry(const BoxOperator  &box,
                                     const MeshSettings &settings,
                                     const unsigned int  degree)
    : grid(box.grid)
    , bricks(box.geometry)
    , layout(box.data.layout)
  {
    const auto tabulate = [&](const dealii::Quadrature<1> &rule,
                              const unsigned int           n_for_derivative) {
      AxisPoints points;
      points.weights = rule.get_weights();
      for (const dealii::Point<1> &point : rule.get_points())
        points.coordinates.push_back(point[0]);
      points.values     = tabulate_lagrange(layout.n.along, points.coordinates, 0);
      points.derivative = tabulate_lagrange(n_for_derivative, points.coordinates, 1);
      for (unsigned int d = 0; d < grid.dim; ++d)
        {
          const PiecewiseSine sine(grid.axes[d], degree);
          for (unsigned int cell = 0; cell < grid.axes[d].n_cells(); ++cell)
            for (const double unit : points.coordinates)
              points.sines[d].push_back(sine.derivatives(cell, unit));
        }
      return points;
    };
    const auto gauss = [&](const unsigned int n) {
      return tabulate(dealii::QGauss<1>(n), n);
    };
    nodes          = gauss(layout.n.along);
    for_convection = gauss(layout.n.points);
    for_functions  = gauss(n_function_points(static_cast<int>(box.data.scheme.degree)));
    ends           = tabulate(dealii::QTrapezoid<1>(), layout.n.along);
    ends.weights   = {1, 1};

    for (unsigned int d = 0; d < grid.dim; ++d)
      amplitude[d] = settings.deformation * settings.lengths[d];
  }
} // namespace DGDissipation::internal::box
