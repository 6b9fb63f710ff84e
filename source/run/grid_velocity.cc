#include "run/grid_velocity.h"

#include <algorithm>
#include <cmath>

#include "base/errors.h"
#include "io/output/checksum.h"

namespace DGDissipation::internal
{
  GridVelocity::GridVelocity(const Parameters &parameters)
    : parameters(parameters)
  {
    const unsigned int  dim  = parameters.dim;
    const GridSettings &grid = parameters.initial_grid;
    for (const std::string &path : grid.files)
      {
        files.emplace_back(path, grid, dim, grid.files.size() == 1 ? dim : 1);
        if (files.back().n_points != files.front().n_points)
          throw InputError("Flow/Initial grid: " + path + " has another shape than " +
                           grid.files[0] + ".");
      }

    // By axis, how far the last point is from the first one, and from the one before it.
    std::array<double, 3>      from_first{}, from_previous{};
    std::array<std::size_t, 3> index{};
    n_points = files[0].n_points;
    for (unsigned int component = 0; component < dim; ++component)
      for (index[2] = 0; index[2] < n_points[2]; ++index[2])
        for (index[1] = 0; index[1] < n_points[1]; ++index[1])
          for (index[0] = 0; index[0] < n_points[0]; ++index[0])
            {
              const double own = value(component, index);
              if (!std::isfinite(own * own))
                throw InputError(
                  "Flow/Initial grid is not finite at the index " +
                  describe_point({{1. * index[0], 1. * index[1], 1. * index[2]}}, dim) +
                  " along x, y and z.");
              for (unsigned int d = 0; d < dim; ++d)
                if (auto other = index; index[d] + 1 == n_points[d])
                  {
                    --other[d];
                    from_previous[d] += std::abs(own - value(component, other));
                    other[d] = 0;
                    from_first[d] += std::abs(own - value(component, other));
                  }
            }
    for (unsigned int d = 0; d < dim; ++d)
      if (parameters.mesh.axis(d).is_periodic() && from_first[d] < 1e-4 * from_previous[d])
        --n_points[d];
  }


  AxisFunctions
  GridVelocity::functions_of(const unsigned int d) const
  {
    const Axis         axis    = parameters.mesh.axis(d);
    const unsigned int n_nodes = parameters.scheme.velocity_degree() + 1;
    const std::size_t  n       = n_points[d];
    if (!axis.is_periodic())
      return project_along(axis, n_nodes, n / 2, [&](const double x) {
        const double      s     = (x - axis.start()) / axis.length() * (n - 1);
        const std::size_t size  = std::min<std::size_t>(4, n),
                          first = std::min(static_cast<std::size_t>(std::max(s - 1, 0.)), n - size);
        std::vector<double> values(n);
        for (std::size_t i = first; i < first + size; ++i)
          {
            values[i] = 1;
            for (std::size_t j = first; j < first + size; ++j)
              values[i] *= i == j ? 1 : (s - j) / (static_cast<double>(i) - j);
          }
        return values;
      });

    // The discrete Fourier transform. The mean and the shortest wave have no partner.
    const AxisFunctions        waves = project_waves(axis, n_nodes, n / 2);
    dealii::FullMatrix<double> transform(waves.n(), n);
    for (std::size_t f = 0; f < waves.n(); ++f)
      for (std::size_t j = 0, m = (f + 1) / 2; j < n; ++j)
        {
          const double angle = 2 * M_PI * (m * j % n) / n;
          transform(f, j)    = (m == 0 || 2 * m == n ? 1. : 2.) / n *
                            (f == 0 || f % 2 == 1 ? std::cos(angle) : std::sin(angle));
        }
    AxisFunctions result(waves.m(), n);
    waves.mmult(result, transform);
    return result;
  }


  void
  GridVelocity::write(FlowState &state) const
  {
    std::vector<AxisFunctions> functions;
    for (unsigned int d = 0; d < parameters.dim; ++d)
      functions.push_back(functions_of(d));
    sum_products(state, parameters, functions, [&](const std::size_t k, auto &planes) {
      for (unsigned int component = 0; component < planes.size(); ++component)
        for (std::size_t j = 0; j < n_points[1]; ++j)
          for (std::size_t i = 0; i < n_points[0]; ++i)
            planes[component](j, i) = value(component, {{i, j, k}});
    });
  }


  std::string
  GridVelocity::summary() const
  {
    std::vector<std::string> numbers;
    for (unsigned int d = 0; d < parameters.dim; ++d)
      numbers.push_back(std::to_string(n_points[d]));
    return join(numbers, " x ") + " points in the layout " + files[0].layout +
           (n_points != files[0].n_points ? ", without their repeated ends" : "");
  }


  std::uint64_t
  GridVelocity::checksum() const
  {
    constexpr std::size_t piece = 1 << 20;
    std::uint64_t         sum   = 0;
    for (const GridFile &file : files)
      for (std::size_t start = 0; start < file.bytes().size(); start += piece)
        sum = crc(file.bytes().substr(start, piece), sum);
    return sum;
  }
} // namespace DGDissipation::internal
