#ifndef dg_dissipation_tests_budget_box_field_h
#define dg_dissipation_tests_budget_box_field_h

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/tensor.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <vector>

namespace DGDissipation::Testing
{
  using namespace dealii;

  /// The vertices of a box along each axis, and its integrals by brute force. It has no mesh.
  template <int dim>
  struct Box
  {
    using Place = std::array<unsigned int, dim>;

    /// A point with its weight. On the boundary, both places are that of the one cell.
    struct FaceSample
    {
      Place          inside, outside;
      Point<dim>     x, x_outside;
      Tensor<1, dim> normal;
      double         weight;
      bool           is_wall;
    };

    unsigned int
    n_cells(const unsigned int d) const
    {
      return vertices[d].size() - 1;
    }

    double
    length(const unsigned int d) const
    {
      return vertices[d].back() - vertices[d].front();
    }

    double
    volume() const
    {
      double product = 1;
      for (unsigned int d = 0; d < dim; ++d)
        product *= length(d);
      return product;
    }

    std::vector<Place>
    places() const
    {
      std::vector<Place> all(1);
      for (unsigned int d = 0; d < dim; ++d)
        for (std::size_t i = 0, n = all.size(); i < n * (n_cells(d) - 1); ++i)
          {
            Place next = all[i];
            ++next[d];
            all.push_back(next);
          }
      return all;
    }

    Place
    place_of(const Point<dim> &x) const
    {
      Place place;
      for (unsigned int d = 0; d < dim; ++d)
        place[d] =
          std::upper_bound(vertices[d].begin(), vertices[d].end(), x[d]) - vertices[d].begin() - 1;
      return place;
    }

    /// Calls function(x, weight) on a cell. Along the axis @p fixed, x has the given @p value.
    template <typename Function>
    void
    integrate(const Place       &place,
              const unsigned int n_points,
              const Function    &function,
              const unsigned int fixed = dim,
              const double       value = 0) const
    {
      const QGauss<dim> rule(n_points);
      for (unsigned int q = 0; q < rule.size(); ++q)
        {
          Point<dim> x;
          double     weight = rule.weight(q);
          for (unsigned int d = 0; d < dim; ++d)
            {
              const double h = vertices[d][place[d] + 1] - vertices[d][place[d]];
              x[d]           = d == fixed ? value : vertices[d][place[d]] + h * rule.point(q)[d];
              weight *= d == fixed ? 1 : h;
            }
          function(x, weight);
        }
    }

    /// The mean of function(place, x) over the box.
    template <typename Function>
    auto
    mean(const Function &function, const unsigned int n_points = 5) const
    {
      decltype(function(Place(), Point<dim>())) sum{};
      for (const Place &place : places())
        integrate(place, n_points, [&](const Point<dim> &x, const double weight) {
          sum += weight / volume() * function(place, x);
        });
      return sum;
    }

    /// Each face comes once for each of its cells.
    void
    for_each_face(const unsigned int                             n_points,
                  const std::function<void(const FaceSample &)> &function) const
    {
      for (const Place &place : places())
        for (unsigned int face = 0; face < 2 * dim; ++face)
          {
            const unsigned int d = face / 2, side = face % 2;
            FaceSample         sample{
              place, place, {}, {}, {}, 0, !is_periodic[d] && place[d] == side * (n_cells(d) - 1)};
            sample.normal[d] = side == 0 ? -1 : 1;
            if (!sample.is_wall)
              sample.outside[d] = (place[d] + (side == 0 ? n_cells(d) - 1 : 1)) % n_cells(d);
            integrate(
              place,
              n_points,
              [&](const Point<dim> &x, const double weight) {
                sample.x = sample.x_outside = x;
                sample.x_outside[d]         = vertices[d][sample.outside[d] + 1 - side];
                sample.weight               = weight;
                function(sample);
              },
              d,
              vertices[d][place[d] + side]);
          }
    }

    std::array<std::vector<double>, dim> vertices;
    std::array<bool, dim>                is_periodic;
  };

  /// A vector field on each cell of a Box.
  template <int dim>
  using BoxField =
    std::function<Tensor<1, dim>(const typename Box<dim>::Place &, const Point<dim> &)>;

  /// Of degree two along each axis, with no symmetry, and with jumps in every component.
  template <int dim>
  BoxField<dim>
  rough_field(const double seed)
  {
    return [seed](const auto &place, const Point<dim> &x) {
      Tensor<1, dim> value;
      for (unsigned int c = 0; c < dim; ++c)
        {
          const double angle =
            seed + 1.7 * c + place[0] + 2.9 * place[1] + 0.8 * place[dim - 1] * (place[0] + 1);
          value[c] = 1;
          for (unsigned int d = 0; d < dim; ++d)
            value[c] *= std::sin(angle + d) + x[d] * std::cos(2 * angle - d) +
                        0.3 * x[d] * x[d] * std::sin(3 * angle * (d + 1));
          value[c] += 0.4 * std::cos(5 * angle);
        }
      return value;
    };
  }

  /// Central differences, which are exact for degree two.
  template <int dim>
  Tensor<2, dim>
  gradient_of(const BoxField<dim>            &field,
              const typename Box<dim>::Place &place,
              const Point<dim>               &x)
  {
    Tensor<2, dim> by_axis;
    for (unsigned int d = 0; d < dim; ++d)
      by_axis[d] = (field(place, x + Point<dim>::unit_vector(d)) -
                    field(place, x - Tensor<1, dim>(Point<dim>::unit_vector(d)))) /
                   2;
    return transpose(by_axis);
  }

  /// Away from the origin, with walls along y unless it @p is_periodic, and graded if it is not.
  template <int dim>
  Box<dim>
  sample_box(const bool is_periodic)
  {
    Box<dim> box;
    box.vertices[0] = {-1, -0.5, 0, 0.5, 1};
    box.vertices[1] = is_periodic ? std::vector<double>{0.25, 0.75, 1.25, 1.75} :
                                    std::vector<double>{0.25, 0.45, 1.1, 1.75};
    if constexpr (dim == 3)
      box.vertices[2] = {-0.3, 0.3, 0.9};
    box.is_periodic.fill(true);
    box.is_periodic[1] = is_periodic;
    return box;
  }
} // namespace DGDissipation::Testing

#endif
