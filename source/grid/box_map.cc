#include "grid/box_map.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q_cache.h>

#include <dg_dissipation/base/compatibility.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "base/collective.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  template <int dim>
  BoxMap<dim>::BoxMap(const MeshSettings &settings)
    : settings(settings)
  {
    for (unsigned int d = 0; d < dim; ++d)
      axes[d] = settings.axis(d);

    constexpr unsigned int  n = 17;
    std::vector<Point<dim>> images;
    for (unsigned int i = 0; i < Utilities::pow(n, dim); ++i)
      {
        Point<dim> x;
        for (unsigned int d = 0, rest = i; d < dim; ++d, rest /= n)
          x[d] = axes[d].start() + axes[d].length() * (rest % n) / (n - 1);
        if (const Point<dim> image = (*this)(x); std::isfinite(image.square()))
          images.push_back(image);
      }
    if (!images.empty())
      bounds = BoundingBox<dim>(images);
    tolerance =
      1e-6 * bounds.get_boundary_points().first.distance(bounds.get_boundary_points().second);

    Point<dim> corner;
    std::copy_n(settings.origin.begin(), dim, &corner[0]);
    for (unsigned int d = 0; d < dim; ++d)
      if (axes[d].is_periodic())
        {
          periods[d] =
            (*this)(corner + axes[d].length() * Point<dim>::unit_vector(d)) - (*this)(corner);
          for (unsigned int i = 0; i < dim; ++i)
            periods[d][i] = std::abs(periods[d][i]) <= tolerance ? 0 : periods[d][i];
        }
  }


  template <int dim>
  Point<dim>
  BoxMap<dim>::operator()(const Point<dim> &x) const
  {
    double amplitude = settings.deformation;
    for (unsigned int d = 0; d < dim && amplitude != 0; ++d)
      amplitude *= std::sin(2 * numbers::PI * (x[d] - axes[d].start()) / axes[d].length());

    std::array<double, 3> moved{};
    for (unsigned int d = 0; d < dim; ++d)
      moved[d] = x[d] + amplitude * axes[d].length();

    Point<dim> image;
    std::copy_n(settings.in_domain(moved).begin(), dim, &image[0]);
    return image;
  }


  template <int dim>
  CellLattice<dim>
  BoxMap<dim>::map_cell(const std::array<unsigned int, dim> &position,
                        const std::vector<double>           &nodes,
                        std::string                         &error) const
  {
    const std::size_t n = nodes.size();
    CellLattice<dim>  images(Utilities::fixed_power<dim>(n));
    for (std::size_t i = 0; i < images.size(); ++i)
      {
        Point<dim>     x, opposite;
        Tensor<1, dim> shift;
        for (std::size_t d = 0, rest = i; d < dim; ++d, rest /= n)
          {
            const bool wraps =
              axes[d].is_periodic() && position[d] + 1 == axes[d].n_cells() && rest % n + 1 == n;
            x[d]        = axes[d].coordinate(position[d], nodes[rest % n]);
            opposite[d] = wraps ? axes[d].start() : x[d];
            shift += wraps ? periods[d] : Tensor<1, dim>();
          }

        const Point<dim> own = (*this)(x), other = opposite == x ? own : (*this)(opposite);
        const auto       text = [](const Point<dim> &point) {
          return describe_point(as_array(point), dim);
        };
        images[i] = other + shift;
        if (error.empty() && !std::isfinite(own.square() + other.square()))
          error = "Mesh/Mapping is not finite at the point " +
                  text(std::isfinite(own.square()) ? opposite : x) + " of the box.";
        if (error.empty() && own.distance(images[i]) > dim * tolerance)
          error = "Under Mesh/Mapping the periodic sides do not match: the points " +
                  text(opposite) + " and " + text(x) + " of the box go to " + text(other) +
                  " and " + text(own) + ", and the second should go to " + text(images[i]) +
                  ". The sides must coincide or differ by a shift. Change the map, or give that "
                  "axis boundaries.";
      }
    return images;
  }


  template <int dim>
  typename BoxMap<dim>::Image
  BoxMap<dim>::apply(const Triangulation<dim> &triangulation, const unsigned int degree) const
  {
    const std::vector<double>       nodes = coordinates(QGaussLobatto<1>(degree + 1));
    const std::vector<unsigned int> numbering =
      FETools::hierarchic_to_lexicographic_numbering<dim>(degree);

    // deal.II may call this from several threads, and an expression has a state.
    std::mutex  mutex;
    std::string error;
    const auto  support_points = [&](const typename Triangulation<dim>::cell_iterator &cell) {
      const std::lock_guard   lock(mutex);
      std::vector<Point<dim>> hierarchic(numbering.size());
      if (!cell->is_active() || cell->is_artificial())
        return hierarchic;

      std::array<unsigned int, dim>        position{};
      std::array<std::vector<double>, dim> part;
      for (unsigned int d = 0; d < dim; ++d)
        {
          position[d] = axes[d].cell_at(cell->center()[d]);
          for (const double node : nodes)
            part[d].push_back(axes[d].unit_coordinate(
              position[d], cell->vertex(0)[d] + node * cell->extent_in_direction(d)));
        }
      CellLattice<dim> points = map_cell(position, nodes, error);
      if (part[0].back() - part[0].front() < 0.75)
        points = CellGeometry<dim>(nodes, part).positions(points);
      for (unsigned int i = 0; i < numbering.size(); ++i)
        hierarchic[i] = points[numbering[i]];
      return hierarchic;
    };

    auto mapping = std::make_unique<MappingQCache<dim>>(degree);
    mapping->initialize(triangulation, support_points);
    throw_on_all_ranks(error, compatibility::communicator(triangulation));

    Image image{std::move(mapping)};
    measure(triangulation, degree, image);
    return image;
  }


  template <int dim>
  void
  BoxMap<dim>::measure(const Triangulation<dim> &triangulation,
                       const unsigned int        degree,
                       Image                    &image) const
  {
    // This rule has the corners, and integrates the determinant exactly.
    const QGaussLobatto<dim> rule(std::max(degree + 4, dim * degree / 2 + 2));
    const FE_Nothing<dim>    element;
    FEValues<dim>            values(*image.mapping, element, rule, update_jacobians);

    // The logarithms of the stretch, then the volume and the cells that are inverted in part or in
    // whole.
    std::vector<double> sums(dim + 3);
    std::string         place;
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          values.reinit(cell);
          unsigned int n_inverted = 0;
          for (unsigned int q = 0; q < rule.size(); ++q)
            {
              const Tensor<2, dim> edges = transpose(Tensor<2, dim>(values.jacobian(q)));
              double               sizes = 1;
              for (unsigned int d = 0; d < dim; ++d)
                {
                  sums[d] +=
                    rule.weight(q) * std::log2(edges[d].norm() / cell->extent_in_direction(d));
                  sizes *= edges[d].norm();
                }
              sums[dim] += rule.weight(q) * determinant(edges);

              // Round-off must not save a cell that collapses, as on the axis of a disc.
              const bool is_valid =
                determinant(edges) > 1e-8 * sizes &&
                sizes > 1e-8 * std::abs(values.jacobian(rule.size() / 2).determinant());
              if (!is_valid && ++n_inverted == 1 && place.empty())
                place =
                  describe_point(as_array(cell->bounding_box().unit_to_real(rule.point(q))), dim);
            }
          sums[dim + 1] += n_inverted > 0 ? 1 : 0;
          sums[dim + 2] += n_inverted == rule.size() ? 1 : 0;
        }

    const MPI_Comm communicator = compatibility::communicator(triangulation);
    const double   n_cells      = triangulation.n_global_active_cells();
    sums                        = summed_over_ranks(sums, communicator);
    throw_on_all_ranks(
      place.empty() ?
        "" :
        (settings.mapping ? "Mesh/Mapping" : "A deformation of " + to_text(settings.deformation)) +
          " leaves " + std::to_string(std::lround(sums[dim + 1])) + " of the " +
          std::to_string(std::lround(n_cells)) + " cells inverted or collapsed, as at the point " +
          place + " of the box. " +
          (!settings.mapping ?
             "Choose a smaller one, such as 0.05." :
           sums[dim + 2] == n_cells ?
             "If it mirrors the box, change the sign of one expression, or swap two." :
             "Choose a smoother map, or more cells."),
      communicator);

    image.volume = sums[dim];
    for (unsigned int d = 0; d < dim; ++d)
      image.stretch[d] = std::exp2(std::round(8 * sums[d] / n_cells) / 8);
  }


  template class BoxMap<2>;
  template class BoxMap<3>;
} // namespace DGDissipation::internal
