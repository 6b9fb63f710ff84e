// Exact solutions that cross the boundary.

#include <gtest/gtest.h>

#include "../exact_flows.h"
#include "mesh_file.h"
#include "run_gmsh.h"

namespace
{
  using namespace dealii;
  using namespace DGDissipation::internal;
  using namespace DGDissipation::test_meshes;

  constexpr double viscosity = 0.1;

  /// The steady wake of a grid (Kovasznay, 1948), on (0, 2 pi)^2.
  class KovasznayFlow : public Function<2>
  {
  public:
    explicit KovasznayFlow(double /*time*/)
      : Function<2>(2)
    {}

    double
    value(const Point<2> &x, const unsigned int i) const override
    {
      const double decay = std::exp(rate * x[0]);
      return i == 0 ? 1 - decay * std::cos(x[1]) : rate * decay * std::sin(x[1]);
    }

    double
    pressure(const Point<2> &x) const
    {
      const double exponent = 4 * numbers::PI * rate;
      return (std::expm1(exponent) / exponent - std::exp(2 * rate * x[0])) / 2;
    }

    static constexpr bool is_unsteady = false;

  private:
    const double rate = 1 / (2 * viscosity) - std::hypot(1 / (2 * viscosity), 1.);
  };

  /// A surging stream that carries a parabola across itself. Only the time stepper has an error.
  class SurgingFlow : public Function<2>
  {
  public:
    explicit SurgingFlow(const double time)
      : Function<2>(2, time)
    {}

    double
    value(const Point<2> &x, const unsigned int i) const override
    {
      const double t = get_time(), distance = t + std::sin(5 * t) / 10;
      return i == 0 ? 1 + std::cos(5 * t) / 2 :
                      (std::pow(x[0] - 3 - distance, 2) + 2 * viscosity * t) / 10;
    }

    double
    pressure(const Point<2> &x) const
    {
      return 2.5 * std::sin(5 * get_time()) * (x[0] - numbers::PI);
    }

    static constexpr bool is_unsteady = true;
  };

  /// With the velocity of the flow on all four sides.
  template <typename Flow>
  FlowErrors
  errors_at(const double end_time, FlowSettings settings)
  {
    GivenField g;
    g.varies_in_time = Flow::is_unsteady;
    for (unsigned int i = 0; i < 2; ++i)
      g.components.emplace_back([i](const std::array<double, 3> &x, const double t) {
        return Flow(t).value({x[0], x[1]}, i);
      });
    for (unsigned int id = 0; id < 4; ++id)
      settings.mesh.boundaries.push_back({side_name(id), BoundaryKind::velocity, g});
    settings.scheme.viscosity = viscosity;

    FlowSolver<2> solver(settings, MPI_COMM_WORLD);
    solver.set_initial_velocity(Flow(0));
    run_until(solver, end_time);

    const FlowBudget row = solver.compute_budget();
    EXPECT_NEAR(row.viscous + row.terms.at("convective") - row.boundary_power,
                row.dissipation_rate,
                1e-8 * row.viscous);
    EXPECT_NEAR(row.physical + row.numerical, row.viscous, 1e-8 * row.viscous);
    EXPECT_GT(row.numerical, -1e-12 * row.viscous);
    return compute_errors(solver, Flow(end_time));
  }

  template <typename Check>
  void
  for_all_schemes(const Check &check)
  {
    for (const Method method : {Method::dg, Method::hdiv_hdg})
      for (const auto integrator : {TimeIntegrator::explicit_runge_kutta, TimeIntegrator::imex})
        {
          SCOPED_TRACE(std::string(method == Method::dg ? "dg" : "hdiv-hdg") +
                       (integrator == TimeIntegrator::imex ? ", imex" : ", explicit"));
          FlowSettings settings;
          settings.scheme.method         = method;
          settings.scheme.degree         = 3;
          settings.scheme.penalty_factor = 2;
          settings.time.integrator       = integrator;
          check(settings);
        }
  }

  /// The orders of the velocity and of the pressure, from @p n cells per block to twice as many.
  std::pair<double, double>
  kovasznay_orders(const unsigned int n, const double end_time, FlowSettings settings)
  {
    std::vector<FlowErrors> errors;
    for (const unsigned int cells : {n, 2 * n})
      {
        const MeshFile file(
          run_gmsh("disc_in_box.geo", 2, "-order 4 -setnumber cells " + std::to_string(cells)));
        settings.mesh.file = file.name;
        errors.push_back(errors_at<KovasznayFlow>(end_time, settings));
      }
    return {std::log2(errors[0].velocity / errors[1].velocity),
            std::log2(errors[0].pressure / errors[1].pressure)};
  }

  TEST(OpenFlowConvergence, KovasznayHasOrderDegreePlusOneOnCurvedCells)
  {
    for_all_schemes([](const FlowSettings &settings) {
      EXPECT_GT(kovasznay_orders(3, 0.2, settings).first, 3.7);
    });
  }

  // The pressure needs finer cells to show its order, which is 2.3 to 2.5 on the meshes above.
  TEST(OpenFlowConvergence, KovasznayHasAPressureOfOrderDegree)
  {
    for_all_schemes([](const FlowSettings &settings) {
      if (settings.time.integrator != TimeIntegrator::imex)
        {
          EXPECT_GT(kovasznay_orders(6, 0.004, settings).second, 2.7);
        }
    });
  }

  TEST(OpenFlowConvergence, UnsteadyInflowKeepsTheOrderOfTheStepper)
  {
    const MeshFile file(TestMesh::lattice(2, 2).rotate_cells().text());
    for (const std::string &name : {std::string(), file.name})
      for_all_schemes([&](FlowSettings settings) {
        settings.mesh.cells.fill(2);
        settings.mesh.file      = name;
        settings.time.time_step = 0.01;
        const FlowErrors large  = errors_at<SurgingFlow>(0.4, settings);
        settings.time.time_step = 0.005;
        const FlowErrors small  = errors_at<SurgingFlow>(0.4, settings);

        const double order = settings.time.integrator == TimeIntegrator::imex ? 3 : 4;
        EXPECT_GT(std::log2(large.velocity / small.velocity), order - 0.3) << name;
        EXPECT_LT(small.pressure, 1e-4) << name;
      });
  }
} // namespace
