#include "run/separable_field.h"

#include <deal.II/base/quadrature_lib.h>

#include <cmath>

#include "base/cell_values.h"

namespace DGDissipation::internal
{
  AxisFunctions
  project_along(const Axis                                       &axis,
                const unsigned int                                n_nodes,
                const std::size_t                                 n_waves,
                const std::function<std::vector<double>(double)> &values)
  {
    AxisFunctions           result(axis.n_cells() * n_nodes, values(axis.start()).size());
    const dealii::QGauss<1> rule(n_nodes + 8), nodes(n_nodes);
    for (unsigned int cell = 0; cell < axis.n_cells(); ++cell)
      {
        // The rule is exact to round-off on a piece of half a period.
        const auto n_pieces =
          static_cast<std::size_t>(2. * n_waves * axis.cell_size(cell) / axis.length()) + 1;
        std::vector<double> units;
        for (std::size_t piece = 0; piece < n_pieces; ++piece)
          for (const dealii::Point<1> &point : rule.get_points())
            units.push_back((piece + point[0]) / n_pieces);

        const dealii::FullMatrix<double> basis = interpolation_matrix(n_nodes, units);
        for (std::size_t q = 0; q < units.size(); ++q)
          {
            const std::vector<double> row = values(axis.coordinate(cell, units[q]));
            for (unsigned int i = 0; i < n_nodes; ++i)
              for (std::size_t j = 0; j < row.size(); ++j)
                result(cell * n_nodes + i, j) +=
                  rule.weight(q % rule.size()) / n_pieces / nodes.weight(i) * basis(q, i) * row[j];
          }
      }
    return result;
  }


  AxisFunctions
  project_waves(const Axis &axis, const unsigned int n_nodes, const std::size_t n_waves)
  {
    return project_along(axis, n_nodes, n_waves, [&](const double x) {
      std::vector<double> values{1};
      for (std::size_t m = 1; m <= n_waves; ++m)
        {
          const double angle = 2 * M_PI * m * (x - axis.start()) / axis.length();
          values.insert(values.end(), {std::cos(angle), std::sin(angle)});
        }
      return values;
    });
  }


  void
  sum_products(FlowState                        &state,
               const Parameters                 &parameters,
               const std::vector<AxisFunctions> &functions,
               const PlaneSource                &source)
  {
    using Matrix             = dealii::FullMatrix<double>;
    const unsigned int  dim  = parameters.dim;
    const std::size_t   n    = parameters.scheme.velocity_degree() + 1;
    const MeshSettings &mesh = parameters.mesh;

    std::vector<Matrix> planes(dim, Matrix(functions[1].n(), functions[0].n()));
    Matrix half_way(functions[1].n(), functions[0].m()), nodes(functions[1].m(), functions[0].m());
    std::fill(state.values.begin(), state.values.end(), 0.);
    for (std::size_t plane = 0; plane < (dim == 3 ? functions[2].n() : 1); ++plane)
      {
        source(plane, planes);
        for (unsigned int component = 0; component < dim; ++component)
          {
            planes[component].mTmult(half_way, functions[0]);
            functions[1].mmult(nodes, half_way);
            for (std::size_t c = 0; c < state.cell_indices.size(); ++c)
              {
                const auto   position = mesh.position_of(state.cell_indices[c]);
                const double piola    = parameters.scheme.method == Method::dg ?
                                          1 :
                                          mesh.face_area(dim, position, component);
                double      *value =
                  &state.values[(c * dim + component) * (state.values_per_cell / dim)];
                for (std::size_t k = 0; k < (dim == 3 ? n : 1); ++k)
                  for (std::size_t j = 0; j < n; ++j)
                    {
                      const double factor =
                        piola * (dim == 3 ? functions[2](position[2] * n + k, plane) : 1);
                      const double *line = &nodes(position[1] * n + j, position[0] * n);
                      for (std::size_t i = 0; i < n; ++i)
                        *value++ += factor * line[i];
                    }
              }
          }
      }
  }
} // namespace DGDissipation::internal
