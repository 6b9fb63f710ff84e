#include "budget/walls.h"

#include <deal.II/base/quadrature_lib.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace DGDissipation::internal
{
  namespace
  {
    /// Along which friction is counted on a wall: one that is kept, or else turns, or else the
    /// first.
    unsigned int
    tangential_axis(const Lattice &lattice, const unsigned int normal)
    {
      const unsigned int first = normal == 0 ? 1 : 0, second = normal == 2 ? 1 : 2;
      const auto         rank = [&](const unsigned int d) {
        return !lattice.axes[d].is_uniform ? 2 : lattice.axes[d].turns ? 1 : 0;
      };
      return rank(second) > rank(first) ? second : first;
    }
  } // namespace


  Walls::Walls(const ProfileGrid &grid)
    : grid(grid)
  {
    const std::array<LatticeAxis, 3> &axes    = grid.lattice.axes;
    const std::vector<double>         weights = dealii::QGauss<1>(grid.n_points_1d).get_weights();
    for (const unsigned int d : grid.kept_axes)
      for (unsigned int end = 0; end < 2 && !axes[d].is_periodic; ++end)
        {
          Side side{d,
                    end,
                    axes[d].walls[end] == BoundaryType::dirichlet,
                    tangential_axis(grid.lattice, d),
                    {}};
          for (const std::size_t line : line_starts(grid, d))
            {
              const PlaceOnLine place(grid, d, line, end * (axes[d].n_cells() - 1), end);
              const auto        edges = place([&](auto q) { return grid.points[q].edges; });
              const dealii::Tensor<1, 3> across =
                cross_product_3d(edges[(d + 1) % 3], edges[(d + 2) % 3]);

              double area = across.norm();
              for (const unsigned int e : {(d + 1) % 3, (d + 2) % 3})
                area *= axes[e].is_uniform ? axes[e].length() / axes[e].cell_size(0) :
                                             weights[line / grid.stride(e) % grid.n_points_1d];
              side.points.push_back({place,
                                     line,
                                     area,
                                     place([&](auto q) { return grid.points[q].x; }),
                                     (end == 0 ? 1 : -1) / across.norm() * across,
                                     edges[side.along] / edges[side.along].norm()});
            }
          sides.push_back(std::move(side));
        }
  }


  std::vector<double>
  Walls::distances() const
  {
    const bool has_no_slip =
      std::any_of(sides.begin(), sides.end(), [](const Side &side) { return side.is_no_slip; });
    std::vector<double> nearest(grid.points.size(),
                                sides.empty() ? 0 : std::numeric_limits<double>::max());
    for (const Side &side : sides)
      for (const Point &foot : side.points)
        for (std::size_t i = 0; i < grid.extent(side.axis) && side.is_no_slip == has_no_slip; ++i)
          {
            const std::size_t q = foot.line + i * grid.stride(side.axis);
            nearest[q] = std::min(nearest[q], std::abs((grid.points[q].x - foot.x) * foot.normal));
          }
    return nearest;
  }


  dealii::Tensor<1, 3>
  Walls::friction(const Point &point, const std::vector<double> &means) const
  {
    dealii::Tensor<2, 3> flux;
    for (unsigned int e = 0; e < 9; ++e)
      flux[e % 3][e / 3] =
        point.place([&](auto q) { return means[grid.offset(Profile::lifted_flux + e) + q]; });

    // The gradient alone would give a wall that turns with the fluid a friction.
    const dealii::Tensor<1, 3> traction =
      grid.viscosity * (grid.stress == Stress::gradient ? flux + transpose(flux) : flux) *
      point.normal;
    return traction - (traction * point.normal) * point.normal;
  }


  CsvTable
  Walls::table(const std::vector<double> &means) const
  {
    CsvTable result{
      {"boundary", "x", "y", "z", "area", "friction", "friction_x", "friction_y", "friction_z"}};
    if (grid.has_pressure)
      result.names.emplace_back("p");
    for (const Side &side : sides)
      for (const Point &point : side.points)
        if (side.is_no_slip)
          {
            const dealii::Tensor<1, 3> force = friction(point, means);
            result.rows.push_back({static_cast<double>(grid.lattice.axes[side.axis].ids[side.side]),
                                   point.x[0],
                                   point.x[1],
                                   point.x[2],
                                   point.area,
                                   force * point.tangent,
                                   force[0],
                                   force[1],
                                   force[2]});
            if (grid.has_pressure)
              result.rows.back().push_back(
                point.place([&](auto q) { return means[ProfileGrid::pressure_offset + q]; }));
          }
    return result;
  }


  int
  Walls::direction_of_flow(const unsigned int axis, const std::vector<double> &means) const
  {
    double flow = 0, square = 0;
    for (std::size_t q = 0; q < grid.points.size(); ++q)
      for (unsigned int i = 0; i < 3; ++i)
        {
          const ProfileGrid::Point &point = grid.points[q];
          flow += point.weight * means[grid.offset(Profile::velocity + i) + q] *
                  point.edges[axis][i] / point.edges[axis].norm();
          square += point.weight * means[grid.offset(Profile::products + i) + q];
        }
    return std::abs(flow) <= 0.1 * std::sqrt(square) ? 0 : flow > 0 ? 1 : -1;
  }


  std::array<double, 2>
  Walls::largest_bubble(const std::vector<double> &means) const
  {
    std::array<double, 2> ends{};
    ends.fill(std::numeric_limits<double>::quiet_NaN());
    double strongest = 0;
    for (const Side &side : sides)
      {
        const int direction =
          side.is_no_slip && grid.kept_axes.size() == 2 ? direction_of_flow(side.along, means) : 0;
        if (direction == 0)
          continue;

        // In the order of the flow. A periodic wall is followed twice.
        const std::size_t          n = side.points.size();
        std::vector<const Point *> points;
        std::vector<double>        backward;
        double                     area = 0;
        for (std::size_t i = 0; i < (grid.lattice.axes[side.along].is_periodic ? 2 * n : n); ++i)
          {
            points.push_back(&side.points[direction > 0 ? i % n : n - 1 - i % n]);
            backward.push_back(-direction * friction(*points[i], means) * points[i]->tangent);
            area += i < n ? points[i]->area : 0;
          }

        // Between point i and the one before it. Across the period, the nearer one serves.
        const auto zero_before = [&](const std::size_t i) {
          if (i == 0 || i == points.size())
            return std::numeric_limits<double>::quiet_NaN();
          const double share = backward[i - 1] / (backward[i - 1] - backward[i]),
                       from  = points[i - 1]->x[0];
          return from + (i == n ? std::round(share) : share) * (points[i]->x[0] - from);
        };
        for (std::size_t first = 0; first < points.size(); ++first)
          if (backward[first] > 0 && (first == 0 ? points.size() == n : backward[first - 1] <= 0))
            {
              // A long patch of forward friction parts two bubbles, however weak it is.
              double sum = 0, patch = 0;
              for (std::size_t last = first;
                   last < std::min(first + n, points.size()) && sum >= 0 && patch < area / 10;
                   ++last)
                {
                  sum += points[last]->area * backward[last];
                  patch = backward[last] > 0 ? 0 : patch + points[last]->area;
                  if (sum > strongest)
                    {
                      strongest = sum;
                      ends      = {{zero_before(first), zero_before(last + 1)}};
                    }
                }
            }
      }
    return ends;
  }
} // namespace DGDissipation::internal
