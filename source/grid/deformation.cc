#include "grid/deformation.h"

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q_cache.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "base/errors.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  PiecewiseSine::PiecewiseSine(const Axis &axis, const unsigned int degree)
    : axis(axis)
  {
    const QGaussLobatto<1> nodes(degree + 1);
    basis = Polynomials::generate_complete_Lagrange_basis(nodes.get_points());
    for (unsigned int cell = 0; cell < axis.n_cells(); ++cell)
      for (const Point<1> &node : nodes.get_points())
        nodal_values.push_back(std::sin(
          2 * numbers::PI * (axis.coordinate(cell, node[0]) - axis.start()) / axis.length()));
  }

  double
  PiecewiseSine::value(const double x) const
  {
    const unsigned int cell = axis.cell_at(x);
    const double       unit = axis.unit_coordinate(cell, x);
    double             sum  = 0;
    for (std::size_t i = 0; i < basis.size(); ++i)
      sum += basis[i].value(unit) * nodal_values[cell * basis.size() + i];
    return sum;
  }

  std::array<double, 3>
  PiecewiseSine::derivatives(const unsigned int cell, const double unit) const
  {
    std::array<double, 3> sums{};
    std::vector<double>   values(sums.size());
    for (std::size_t i = 0; i < basis.size(); ++i)
      {
        basis[i].value(unit, values);
        for (std::size_t order = 0; order < sums.size(); ++order)
          sums[order] += values[order] * nodal_values[cell * basis.size() + i] /
                         std::pow(axis.cell_size(cell), order);
      }
    return sums;
  }

  namespace
  {
    template <int dim>
    unsigned int
    count_inverted_cells(const Triangulation<dim> &triangulation,
                         const MappingQ<dim>      &mapping,
                         const MPI_Comm            communicator)
    {
      const FE_Nothing<dim> element;
      FEValues<dim>         values(
        mapping, element, QGaussLobatto<dim>(mapping.get_degree() + 4), update_jacobians);

      unsigned int n_inverted = 0;
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            values.reinit(cell);
            const auto &jacobians = values.get_jacobians();
            if (!std::all_of(jacobians.begin(), jacobians.end(), [](const auto &jacobian) {
                  return jacobian.determinant() > 0;
                }))
              ++n_inverted;
          }
      return Utilities::MPI::sum(n_inverted, communicator);
    }
  } // namespace

  template <int dim>
  std::unique_ptr<Mapping<dim>>
  make_deformed_mapping(const Triangulation<dim> &triangulation,
                        const MeshSettings       &settings,
                        const unsigned int        degree,
                        const MPI_Comm            communicator)
  {
    std::vector<PiecewiseSine> sines;
    for (unsigned int d = 0; d < dim; ++d)
      sines.emplace_back(settings.axis(d), degree);
    const auto displace = [&](const typename Triangulation<dim>::cell_iterator &, Point<dim> x) {
      double amplitude = settings.deformation;
      for (unsigned int d = 0; d < dim; ++d)
        amplitude *= sines[d].value(x[d]);
      for (unsigned int d = 0; d < dim; ++d)
        x[d] += amplitude * settings.lengths[d];
      return x;
    };

    auto mapping = std::make_unique<MappingQCache<dim>>(degree);
    mapping->initialize(MappingQ<dim>(1), triangulation, displace, false);

    if (const unsigned int n_inverted = count_inverted_cells(triangulation, *mapping, communicator))
      {
        std::ostringstream message;
        message << "A deformation of " << settings.deformation << " leaves " << n_inverted
                << " of the " << triangulation.n_global_active_cells()
                << " cells inverted. Choose a smaller one, such as 0.05.";
        throw InputError(message.str());
      }
    return mapping;
  }

  template std::unique_ptr<Mapping<2>>
  make_deformed_mapping(const Triangulation<2> &, const MeshSettings &, unsigned int, MPI_Comm);
  template std::unique_ptr<Mapping<3>>
  make_deformed_mapping(const Triangulation<3> &, const MeshSettings &, unsigned int, MPI_Comm);
} // namespace DGDissipation::internal
