#ifndef dg_dissipation_tests_flow_exact_flows_h
#define dg_dissipation_tests_flow_exact_flows_h

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_accessor.h>

#include <deal.II/fe/fe_values.h>

#include <dg_dissipation/base/compatibility.h>

#include <cmath>

#include "flow/flow_fields.h"
#include "flow/flow_solver.h"

namespace DGDissipation::internal
{
  /**
   * An exact solution on (0, 2 pi)^dim that is carried along by a constant velocity: the
   * Taylor-Green vortex in two dimensions, an Arnold-Beltrami-Childress flow in three.
   */
  template <int dim>
  class DriftingFlow : public dealii::Function<dim>
  {
  public:
    DriftingFlow(const double viscosity, const double time, const double drift = 1)
      : dealii::Function<dim>(dim, time)
      , decay(std::exp(-(dim == 2 ? 2 : 1) * viscosity * time))
    {
      for (unsigned int d = 0; d < dim; ++d)
        velocity[d] = drift * (0.7 - 0.5 * d);
    }

    double
    value(const dealii::Point<dim> &point, const unsigned int i) const override
    {
      return velocity[i] + vortex(point)[i];
    }

    /// With zero mean.
    double
    pressure(const dealii::Point<dim> &point) const
    {
      const dealii::Point<dim> x = point - this->get_time() * velocity;
      if (dim == 2)
        return decay * decay * (std::cos(2 * x[0]) + std::cos(2 * x[1])) / 4;
      return (3 * decay * decay - vortex(point).norm_square()) / 2;
    }

  private:
    dealii::Tensor<1, dim>
    vortex(const dealii::Point<dim> &point) const
    {
      const dealii::Point<dim> x = point - this->get_time() * velocity;
      dealii::Tensor<1, dim>   u;
      for (unsigned int i = 0; i < dim; ++i)
        u[i] = dim == 2 ? (1. - 2 * i) * std::sin(x[i]) * std::cos(x[1 - i % 2]) :
                          std::sin(x[(i + 2) % dim]) + std::cos(x[(i + 1) % dim]);
      return decay * u;
    }

    dealii::Tensor<1, dim> velocity;
    double                 decay;
  };

  /// A smooth, periodic field without symmetries, which is not divergence-free.
  template <int dim>
  class LopsidedField : public dealii::Function<dim>
  {
  public:
    LopsidedField()
      : dealii::Function<dim>(dim)
    {}

    double
    value(const dealii::Point<dim> &x, const unsigned int i) const override
    {
      return std::sin(x[(i + 1) % dim] + 1 + i) * std::cos(x[0] - 0.4) +
             0.5 * std::cos(x[0] + x[dim - 1] + i);
    }
  };

  struct FlowErrors
  {
    double velocity = 0;
    double pressure = 0;
  };

  /// In the L2 norm. The @p exact flow has value() and pressure().
  template <int dim, typename Flow>
  FlowErrors
  compute_errors(FlowSolver<dim> &solver, const Flow &exact)
  {
    const auto                          fields = solver.compute_fields();
    const auto                         &fe     = fields->dof_handler->get_fe();
    dealii::FEValues<dim>               values(*fields->mesh->mapping,
                                 fe,
                                 dealii::QGauss<dim>(fe.degree + 2),
                                 dealii::update_values | dealii::update_quadrature_points |
                                   dealii::update_JxW_values);
    std::vector<dealii::Vector<double>> u(values.n_quadrature_points, dealii::Vector<double>(dim)),
      p = u;

    FlowErrors squares;
    for (const auto &cell : fields->dof_handler->active_cell_iterators())
      if (cell->is_locally_owned())
        {
          values.reinit(cell);
          values.get_function_values(fields->velocity, u);
          values.get_function_values(fields->pressure, p);
          for (const unsigned int q : values.quadrature_point_indices())
            {
              const dealii::Point<dim> &x = values.quadrature_point(q);
              for (unsigned int i = 0; i < dim; ++i)
                squares.velocity += std::pow(u[q][i] - exact.value(x, i), 2) * values.JxW(q);
              squares.pressure += std::pow(p[q][0] - exact.pressure(x), 2) * values.JxW(q);
            }
        }
    const MPI_Comm communicator = internal::compatibility::communicator(*fields->dof_handler);
    return {std::sqrt(dealii::Utilities::MPI::sum(squares.velocity, communicator)),
            std::sqrt(dealii::Utilities::MPI::sum(squares.pressure, communicator))};
  }

  template <int dim>
  void
  run_until(FlowSolver<dim> &solver, const double time)
  {
    while (solver.history().time < time)
      solver.step_towards(time);
  }
} // namespace DGDissipation::internal

#endif
