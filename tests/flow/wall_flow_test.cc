#include <deal.II/base/function_parser.h>

#include <gtest/gtest.h>

#include "base/errors.h"
#include "mesh_file.h"
#include "wall_flows.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Between no-slip walls at 0 and 2, on a graded axis.
    FlowSettings
    channel(const Method       method,
            const unsigned int degree,
            const double       viscosity,
            const unsigned int wall_axis = 1)
    {
      FlowSettings settings;
      settings.mesh.cells.fill(2);
      settings.mesh.cells[wall_axis]      = 5;
      settings.mesh.lengths[wall_axis]    = 2;
      settings.mesh.ends[wall_axis]       = BoundaryKind::no_slip;
      settings.mesh.stretching[wall_axis] = 1.5;
      settings.scheme.method              = method;
      settings.scheme.degree              = degree;
      settings.scheme.viscosity           = viscosity;
      settings.scheme.penalty_factor      = method == Method::dg ? 2 : 1;
      return settings;
    }

    /// Calls function(method, integrator).
    template <typename Function>
    void
    for_each_solver(const Function &function)
    {
      for (const Method method : {Method::hdiv_hdg, Method::dg})
        for (const TimeIntegrator integrator :
             {TimeIntegrator::explicit_runge_kutta, TimeIntegrator::imex})
          {
            SCOPED_TRACE(testing::Message() << "dg " << (method == Method::dg) << ", imex "
                                            << (integrator == TimeIntegrator::imex));
            function(method, integrator);
          }
    }

    template <int dim>
    void
    expect_poiseuille_flow(FlowSettings settings, const unsigned int wall_axis, const bool is_held)
    {
      const double nu                 = settings.scheme.viscosity;
      settings.scheme.holds_flow_rate = is_held;
      GivenField force{
        std::vector(dim, std::function([](const std::array<double, 3> &, double) { return 0.; })),
        false,
        false};
      force.components[0] = [nu](const std::array<double, 3> &, double) {
        return 3 * nu;
      };
      if (!is_held)
        settings.set_force(force);

      FlowSolver<dim> solver(settings, MPI_COMM_WORLD);
      solver.set_initial_velocity(Poiseuille<dim>(wall_axis));
      run_until(solver, 0.3);

      // An implicit solve stops at 1e-10 of the norm, which is 10, and the stiffness amplifies
      // that.
      const double     tolerance = settings.time.integrator == TimeIntegrator::imex ? 1e-8 : 1e-11;
      const FlowBudget budget    = solver.compute_budget();
      EXPECT_LT(compute_errors(solver, Poiseuille<dim>(wall_axis)).velocity, tolerance);
      EXPECT_NEAR(budget.power_input, 3 * nu, tolerance);
      EXPECT_NEAR(budget.physical, 3 * nu, tolerance);
      EXPECT_NEAR(budget.numerical_total, 0, tolerance);
    }

    FlowSettings
    manufactured(const Method       method,
                 const unsigned int degree,
                 const unsigned int cells,
                 const double       viscosity)
    {
      FlowSettings settings = channel(method, degree, viscosity);
      settings.mesh.cells.fill(cells);
      settings.mesh.lengths       = MeshSettings().lengths;
      settings.mesh.stretching[1] = 1;
      settings.set_force(ManufacturedFlow::force(viscosity));
      return settings;
    }

    FlowErrors
    manufactured_errors(const FlowSettings &settings, const double time)
    {
      FlowSolver<2> solver(settings, MPI_COMM_WORLD);
      solver.set_initial_velocity(ManufacturedFlow(0));
      run_until(solver, time);
      return compute_errors(solver, ManufacturedFlow(time));
    }

    /// The integral of u_x.
    double
    flow_rate(FlowSolver<2> &solver)
    {
      // |u - e|^2 - |u + e|^2 = -4 (u, e).
      const auto distance = [&](const double sign) {
        struct Uniform : Poiseuille<2>
        {
          double
          value(const dealii::Point<2> & /*x*/, const unsigned int i) const override
          {
            return i == 0 ? speed : 0;
          }
          double speed = 0;
        } uniform;
        uniform.speed = sign;
        return std::pow(compute_errors(solver, uniform).velocity, 2);
      };
      return (distance(-1) - distance(1)) / 4;
    }
  } // namespace


  TEST(WallFlow, PoiseuilleFlowIsExact)
  {
    for_each_solver([](const Method method, const TimeIntegrator integrator) {
      for (const bool is_held : {false, true})
        for (const unsigned int wall_axis : {1, 2})
          {
            FlowSettings settings    = channel(method, 1 + wall_axis, 0.02, wall_axis);
            settings.time.integrator = integrator;
            expect_poiseuille_flow<3>(settings, wall_axis, is_held);
            if (wall_axis == 1)
              expect_poiseuille_flow<2>(settings, wall_axis, is_held);
          }
    });
  }


  TEST(WallFlow, HoldsItsFlowRateAndClosesItsBudget)
  {
    for_each_solver([](const Method method, const TimeIntegrator integrator) {
      for (const double deformation : {0., 0.04})
        {
          FlowSettings settings           = manufactured(method, 2, 4, 0.05);
          settings.mesh.deformation       = deformation;
          settings.scheme.holds_flow_rate = true;
          settings.scheme.model           = 0;
          settings.scheme.model_constant  = 0.2;
          settings.time.integrator        = integrator;
          settings.time.time_step         = 0.01;

          FlowSolver<2> solver(settings, MPI_COMM_WORLD);
          solver.set_initial_velocity(dealii::FunctionParser<2>("1 + cos(x + y); sin(x)"));
          const double initial = flow_rate(solver);
          run_until(solver, 0.05);
          EXPECT_GT(initial, 30);
          EXPECT_NEAR(flow_rate(solver) / initial, 1, deformation == 0 ? 1e-13 : 1e-9);

          const FlowBudget b = solver.compute_budget();
          EXPECT_GT(b.terms.at("model"), 0);
          EXPECT_NEAR(b.dissipation_rate,
                      b.physical + b.numerical + b.terms.at("model") - b.power_input,
                      1e-10);
          EXPECT_LT(std::abs(b.time_stepping_loss), 1e-3 * 0.05 * b.physical);
        }
    });
  }


  // The mean flow gathers speed at the rate 20, and carries along a wave that the force feeds.
  TEST(WallFlow, AutomaticStepFollowsAStartFromRest)
  {
    for_each_solver([](const Method method, const TimeIntegrator integrator) {
      FlowSettings settings    = channel(method, 6, 1e-9);
      settings.mesh            = {};
      settings.mesh.cells      = {{4, 1, 1}};
      settings.time.integrator = integrator;
      settings.set_force({{[](const std::array<double, 3> &, double) { return 20.; },
                           [](const std::array<double, 3> &x, double t) {
                             return std::cos(x[0] - 10 * t * t);
                           }},
                          true,
                          true});

      FlowSolver<2> solver(settings, MPI_COMM_WORLD);
      solver.set_initial_velocity(dealii::Functions::ZeroFunction<2>(2));
      run_until(solver, 1);
      EXPECT_NEAR(solver.compute_budget().kinetic_energy, 200.25, 0.02);
    });
  }


  TEST(WallFlow, AutomaticStepAllowsForThinCellsAndForTheModel)
  {
    for (const Method method : {Method::hdiv_hdg, Method::dg})
      for (const unsigned int degree : {1, 4})
        for (const auto &[stretching, constant] : {std::pair(0.3, 0.), {3., 0.}, {1., 3.}})
          {
            FlowSettings settings          = channel(method, degree, constant == 0 ? 0.1 : 1e-4);
            settings.mesh.stretching[1]    = stretching;
            settings.scheme.model_constant = constant;
            if (constant != 0)
              settings.scheme.model = 0;

            // The flow slips at first, which excites the stiffest modes. None of them may grow.
            FlowSolver<2> solver(settings, MPI_COMM_WORLD);
            solver.set_initial_velocity(LopsidedField<2>());
            const auto loss = [&] {
              return solver.compute_budget().dissipation_rate;
            };
            const double initial = loss();
            for (unsigned int step = 0; step < 100; ++step)
              solver.step_towards(1e6);
            EXPECT_LT(loss(), initial) << "degree " << degree << ", stretching " << stretching;
          }
  }


  TEST(WallFlow, ProjectionStaysExactOnVeryThinCells)
  {
    FlowSettings settings    = channel(Method::hdiv_hdg, 4, 1);
    settings.mesh.cells      = {{6, 24, 1}};
    settings.mesh.ends[0]    = BoundaryKind::no_slip;
    settings.mesh.stretching = {{2, 6, 0}};
    FlowSolver<2> solver(settings, MPI_COMM_WORLD);
    solver.set_initial_velocity(LopsidedField<2>());
    const FlowBudget budget = solver.compute_budget();
    EXPECT_GT(budget.kinetic_energy, 1e-3);

    // Round-off in a derivative grows as the cell shrinks.
    EXPECT_LT(budget.divergence * settings.mesh.axis(1).cell_size(0), 1e-10);

    settings.mesh.stretching[1] = 8;
    EXPECT_THROW(FlowSolver<2>(settings, MPI_COMM_WORLD), InputError);
  }


  TEST(WallFlowConvergence, HasFullOrderInSpace)
  {
    using test_meshes::TestMesh;
    enum Kind
    {
      graded,
      deformed,
      from_file
    };
    for (const auto &[kind, method] : {std::pair(graded, Method::hdiv_hdg),
                                       {graded, Method::dg},
                                       {deformed, Method::hdiv_hdg},
                                       {deformed, Method::dg},
                                       {from_file, Method::dg}})
      {
        constexpr unsigned int    degree = 2;
        std::array<FlowErrors, 2> errors;
        for (unsigned int level = 0; level < 2; ++level)
          {
            const unsigned int          cells = (kind == from_file ? 4 : 10) << level;
            const test_meshes::MeshFile file(TestMesh::unstructured(2, cells).text());
            FlowSettings                settings = manufactured(method, degree, cells, 1);
            settings.mesh.deformation            = kind == deformed ? 0.04 : 0;
            if (kind == from_file)
              {
                settings.mesh.file       = file.name;
                settings.mesh.stretching = {};
              }
            errors[level] = manufactured_errors(settings, 0.05);
          }
        EXPECT_GT(std::log2(errors[0].velocity / errors[1].velocity), degree + 0.8)
          << kind << ", dg " << (method == Method::dg);
        EXPECT_GT(std::log2(errors[0].pressure / errors[1].pressure), degree - 0.2)
          << kind << ", dg " << (method == Method::dg);
      }
  }


  // The error in space is far below that in time, so this is the error against the exact flow.
  TEST(WallFlowConvergence, HasFullOrderInTime)
  {
    for_each_solver([](const Method method, const TimeIntegrator integrator) {
      FlowSettings          settings = manufactured(method, 8, 6, 1e-3);
      std::array<double, 2> errors{};
      for (unsigned int level = 0; level < 2; ++level)
        {
          settings.time = {integrator,
                           (integrator == TimeIntegrator::imex ? 0.025 : 0.1) / (1 << level)};
          errors[level] = manufactured_errors(settings, 0.6).velocity;
        }
      EXPECT_GT(std::log2(errors[0] / errors[1]), integrator == TimeIntegrator::imex ? 2.8 : 3.8);
    });
  }


  // At Re = 7500 the wave with the number 1 has the speed 0.2498915365 + 0.0022349756 i, in units
  // of the velocity at the centre (Fischer, J. Comput. Phys. 133, 1997). All other modes decay.
  TEST(WallFlowConvergence, OrrSommerfeldModeGrowsAtThePublishedRate)
  {
    constexpr double centre         = 1.5;
    FlowSettings     settings       = channel(Method::hdiv_hdg, 8, centre / 7500);
    settings.mesh.cells             = {{2, 8, 1}};
    settings.scheme.holds_flow_rate = true;

    FlowSolver<2> solver(settings, MPI_COMM_WORLD);
    solver.set_initial_velocity(Poiseuille<2>(1, 1e-6));
    const auto size_at = [&](const double time) {
      run_until(solver, time / centre);
      return compute_errors(solver, Poiseuille<2>()).velocity;
    };
    const double early = size_at(400), late = size_at(600);
    EXPECT_NEAR(std::log(late / early) / 200, 0.0022349756, 1e-7);
  }
} // namespace DGDissipation::internal
