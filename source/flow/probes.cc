#include "flow/probes.h"

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <algorithm>
#include <numeric>

#include "base/collective.h"
#include "base/piola.h"
#include "base/text.h"

namespace DGDissipation::internal
{
  template <int dim>
  Probes<dim>::Probes(const Discretization<dim>                &discretization,
                      const std::vector<std::array<double, 3>> &points)
    : communicator(discretization.communicator())
    , n_hits(points.size())
  {
    // On the unit cell. A point on a curved wall may lie a little outside the polynomial of its
    // cell.
    constexpr double round_off = 1e-9, beyond_wall = 1e-3;

    const Mesh<dim>                  &mesh   = discretization.mesh;
    const dealii::FiniteElement<dim> &scalar = discretization.dofs().get_fe().base_element(0);
    for (const auto &cell : discretization.dofs().active_cell_iterators())
      if (cell->is_locally_owned() && !points.empty())
        {
          const auto box = mesh.mapping->get_bounding_box(cell);
          for (std::size_t probe = 0; probe < points.size(); ++probe)
            {
              dealii::Point<dim> x, unit;
              std::copy_n(points[probe].begin(), dim, &x[0]);
              if (!box.point_inside(x, 0.5))
                continue;
              mesh.mapping->transform_points_real_to_unit_cell(cell, {&x, 1}, {&unit, 1});

              bool is_inside = true;
              for (const unsigned int f : cell->face_indices())
                is_inside = is_inside &&
                            (f % 2 == 0 ? -unit[f / 2] : unit[f / 2] - 1) <
                              (mesh.kind_of_face(cell, f) == BoundaryKind::periodic ? round_off :
                                                                                      beyond_wall);
              if (!is_inside)
                continue;

              const dealii::FE_Nothing<dim> element;
              dealii::FEValues<dim>         geometry(
                *mesh.mapping, element, dealii::Quadrature<dim>(unit), dealii::update_jacobians);
              geometry.reinit(typename dealii::Triangulation<dim>::cell_iterator(cell));
              const dealii::Tensor<2, dim> identity = dealii::unit_symmetric_tensor<dim>();
              hits.push_back({probe,
                              place_of(cell),
                              {},
                              discretization.local_space.raviart_thomas ?
                                Piola<dim>(geometry.jacobian(0)).matrix :
                                identity});
              for (unsigned int i = 0; i < scalar.n_dofs_per_cell(); ++i)
                hits.back().basis.push_back(scalar.shape_value(i, unit));
              ++n_hits[probe];
            }
        }

    n_hits = summed_over_ranks(n_hits, communicator);
    for (std::size_t probe = 0; probe < points.size(); ++probe)
      if (n_hits[probe] == 0)
        throw InputError("Probe " + std::to_string(probe + 1) + " of Output/Probes, at " +
                         describe_point(points[probe], dim) + ", lies outside the domain.");
  }

  template <int dim>
  std::vector<std::array<double, 4>>
  Probes<dim>::evaluate(const NodalVector &velocity, const NodalVector &pressure) const
  {
    std::vector<double> sums(4 * n_hits.size());
    for (const Hit &hit : hits)
      {
        const auto value = [&](const NodalVector &field, const std::size_t component) {
          return std::inner_product(hit.basis.begin(),
                                    hit.basis.end(),
                                    field.begin() +
                                      (hit.place * dim + component) * hit.basis.size(),
                                    0.);
        };
        for (unsigned int i = 0; i < dim; ++i)
          for (unsigned int j = 0; j < dim; ++j)
            sums[4 * hit.probe + i] += hit.to_physical[i][j] * value(velocity, j);
        sums[4 * hit.probe + 3] += value(pressure, 0);
      }
    sums = summed_over_ranks(sums, communicator);

    std::vector<std::array<double, 4>> means(n_hits.size());
    for (std::size_t i = 0; i < sums.size(); ++i)
      means[i / 4][i % 4] = sums[i] / n_hits[i / 4];
    return means;
  }

  template class Probes<2>;
  template class Probes<3>;
} // namespace DGDissipation::internal
