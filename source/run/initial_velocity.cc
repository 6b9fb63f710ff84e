#include "run/initial_velocity.h"

#include <deal.II/lac/vector.h>

#include <cmath>

#include "base/collective.h"
#include "base/errors.h"
#include "base/text.h"
#include "grid/mesh_size.h"

namespace DGDissipation::internal
{
  template <int dim>
  InitialVelocity<dim>::InitialVelocity(const Parameters &parameters)
    : dealii::Function<dim>(dim)
    , mesh(parameters.mesh)
  {
    for (const auto &text : parameters.initial_velocity)
      expressions.push_back(parse_expression(text, dim, expressions.size()));
    for (const auto &expression : expressions)
      if (!bad_point)
        bad_point = find_pole(expression, dim, mesh);
  }


  template <int dim>
  std::array<double, 2>
  InitialVelocity<dim>::taylor_green(const dealii::Point<dim> &point) const
  {
    for (unsigned int d = 0; d < dim; ++d)
      if (point[d] != waves[d].coordinate)
        {
          const double x = mesh.axis(d).is_periodic() ? point[d] : point[d] - dealii::numbers::PI_2;
          waves[d]       = {point[d], std::sin(x), std::cos(x)};
        }
    const auto &[x, y, z] = waves;
    return {{x.cosine * y.sine * z.sine, -x.sine * y.cosine * z.sine}};
  }


  template <int dim>
  double
  InitialVelocity<dim>::value(const dealii::Point<dim> &point, const unsigned int component) const
  {
    if (expressions.empty())
      return component < 2 ? taylor_green(point)[component] : 0;

    const std::array<double, 3> x      = as_array(point);
    const double                result = expressions[component](x);
    if (std::isfinite(result))
      return result;
    if (!bad_point)
      bad_point = x;
    return 0;
  }


  template <int dim>
  void
  InitialVelocity<dim>::vector_value(const dealii::Point<dim> &point,
                                     dealii::Vector<double>   &values) const
  {
    if (!expressions.empty())
      return dealii::Function<dim>::vector_value(point, values);

    const auto velocity = taylor_green(point);
    for (unsigned int d = 0; d < dim; ++d)
      values[d] = d < 2 ? velocity[d] : 0;
  }


  template <int dim>
  void
  InitialVelocity<dim>::check_finite(MPI_Comm communicator) const
  {
    run_on_all_ranks(communicator, [&] {
      if (bad_point)
        throw InputError("Flow/Initial velocity is not finite at " +
                         describe_point(*bad_point, dim) + ".");
    });
  }


  template <int dim>
  std::vector<std::string>
  InitialVelocity<dim>::warnings() const
  {
    if (!expressions.empty())
      return {};

    if (mesh.mapping || mesh.can_be_crossed() || mesh.has_boundary(BoundaryKind::no_slip))
      return {"The run starts from the Taylor-Green vortex, which does not fit its boundaries. Set "
              "Flow/Initial velocity, unless that is meant."};

    const auto extent = domain_extent<dim>(mesh);
    for (unsigned int d = 0; d < dim; ++d)
      {
        if (mesh.axis(d).end(0) == BoundaryKind::no_slip ||
            mesh.axis(d).end(1) == BoundaryKind::no_slip)
          return {"The Taylor-Green vortex slips along the no-slip walls. Set Flow/Initial "
                  "velocity, unless that is meant."};

        const auto is_multiple = [&](const double x) {
          const double unit = 2 * dealii::numbers::PI / mesh.axis(d).lengths_per_period();
          return std::abs(std::remainder(x, unit)) <= 1e-6 * extent[d].length;
        };
        if (!is_multiple(extent[d].length))
          return {"The Taylor-Green vortex does not fit this box. It needs lengths that are "
                  "multiples of 2*pi, or of pi between walls."};
        if (!mesh.axis(d).is_periodic() && !is_multiple(extent[d].start))
          return {"The Taylor-Green vortex does not fit this box. It needs walls whose coordinates "
                  "are multiples of pi."};
      }
    return {};
  }


  template class InitialVelocity<2>;
  template class InitialVelocity<3>;
} // namespace DGDissipation::internal
