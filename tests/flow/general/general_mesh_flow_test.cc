#include <deal.II/base/function_parser.h>

#include <gtest/gtest.h>

#include <optional>

#include "../exact_flows.h"
#include "base/errors.h"
#include "mesh_file.h"

namespace
{
  using namespace dealii;
  using namespace DGDissipation::internal;
  using DGDissipation::test_meshes::MeshFile;
  using DGDissipation::test_meshes::TestMesh;

  enum MeshKind
  {
    deformed,
    deformed_with_walls,
    refined,
    unstructured,
    unstructured_and_refined
  };

  /// Settings for [0, 2 pi]^dim with n cells per axis, before they are cut or refined.
  struct Case : FlowSettings
  {
    Case(const unsigned int dim,
         const MeshKind     kind,
         const unsigned int n,
         const Method       method,
         const unsigned int degree)
      : name(std::to_string(dim) + "D, mesh kind " + std::to_string(kind) +
             (method == Method::dg ? ", dg" : ", hdiv-hdg"))
    {
      scheme.method    = method;
      scheme.degree    = degree;
      scheme.viscosity = 0.02;

      mesh.cells.fill(n);
      if (kind == deformed_with_walls)
        mesh.ends[1] = BoundaryKind::free_slip;
      if (kind == unstructured || kind == unstructured_and_refined)
        mesh.file = file.emplace(TestMesh::unstructured(dim, n).rotate_cells().text()).name;
      else
        mesh.deformation = 0.05;

      // The region touches periodic faces from one side.
      mesh.local_refinements = kind == refined || kind == unstructured_and_refined ? 1 : 0;
      mesh.refinement_region = [](const auto &x) {
        return dealii::numbers::PI - std::max(x[0], x[1]);
      };
    }

    void
    stabilize()
    {
      scheme.upwind_factor = 1;
      if (scheme.method == Method::dg)
        scheme.divergence_penalty = scheme.normal_jump_penalty = 1;
    }

    std::string             name;
    std::optional<MeshFile> file;
  };

  const std::vector<std::pair<MeshKind, Method>> all_variants{
    {deformed, Method::hdiv_hdg},
    {deformed_with_walls, Method::hdiv_hdg},
    {deformed, Method::dg},
    {deformed_with_walls, Method::dg},
    {refined, Method::dg},
    {unstructured, Method::dg},
    {unstructured, Method::hdiv_hdg}};

  /// Has no symmetry and is not resolved, so that every term of the budget is at work.
  template <int dim>
  const char *const rough_field = dim == 2 ? "sin(y) + cos(2*x+3*y); cos(x+1) - sin(3*x-y)" :
                                             "sin(y) + cos(2*z); cos(x+1) - sin(3*x-z); sin(2*y+x)";

  template <int dim>
  FlowBudget
  advance(FlowSolver<dim> &solver, const double time)
  {
    run_until(solver, time);
    return solver.compute_budget();
  }

  template <int dim>
  void
  check_budget(const Case &settings, const double end_time)
  {
    SCOPED_TRACE(settings.name);
    FlowSolver<dim> solver(settings, MPI_COMM_WORLD);
    solver.set_initial_velocity(FunctionParser<dim>(rough_field<dim>));

    const FlowBudget row   = advance(solver, end_time);
    const double     scale = row.dissipation_rate;
    EXPECT_NEAR(row.viscous + row.terms.at("convective") + row.terms.at("stabilization"),
                scale,
                1e-8 * scale);
    EXPECT_NEAR(row.physical + row.numerical, row.viscous, 1e-8 * scale);
    EXPECT_GT(row.physical, 0);
    EXPECT_GT(row.numerical, 0);
    EXPECT_LT(std::abs(row.time_stepping_loss), 0.02 * scale * end_time);

    EXPECT_EQ(row.terms.at("stabilization") > 1e-4 * scale, settings.scheme.is_stabilized());
    if (settings.scheme.upwind_factor == 0)
      EXPECT_NEAR(row.terms.at("convective"), 0, 1e-11 * scale);
    else
      EXPECT_GT(row.terms.at("convective"), 1e-4 * scale);

    EXPECT_EQ(row.divergence < 1e-9, settings.scheme.method == Method::hdiv_hdg);
  }

  TEST(GeneralMeshFlow, BudgetClosesIn2D)
  {
    for (const auto &[kind, method] : all_variants)
      {
        Case settings(2, kind, kind == unstructured ? 2 : 4, method, 2);
        check_budget<2>(settings, 0.05);
        settings.stabilize();
        check_budget<2>(settings, 0.02);
      }
  }

  TEST(GeneralMeshFlow, BudgetClosesIn3D)
  {
    for (const auto &[kind, method] : {std::pair(deformed_with_walls, Method::hdiv_hdg),
                                       {refined, Method::dg},
                                       {unstructured, Method::hdiv_hdg},
                                       {unstructured_and_refined, Method::dg}})
      {
        Case settings(3, kind, kind >= unstructured ? 1 : 3, method, 2);
        settings.stabilize();
        check_budget<3>(settings, 0.002);
      }
  }

  /// Any point that the two sides of a face pair up wrongly would show as a jump.
  TEST(GeneralMeshFlow, ContinuousFieldHasNoJumpsAtRotatedOrHangingFaces)
  {
    for (const MeshKind kind : {unstructured, unstructured_and_refined})
      {
        Case settings(3, kind, 2, Method::dg, 2);
        settings.stabilize();
        FlowSolver<3> solver(settings, MPI_COMM_WORLD);

        // The field is linear on each cell, and divergence-free.
        FunctionParser<3> field(3);
        field.initialize("x,y,z",
                         "abs(y-pi) + 2*abs(z-pi); 3*abs(z-pi) - abs(x-pi); abs(x-pi) + abs(y-pi)",
                         {{"pi", numbers::PI}});
        EXPECT_LT(solver.set_initial_velocity(field), 1e-7);

        const FlowBudget row = solver.compute_budget();
        EXPECT_NEAR(row.physical, 17 * settings.scheme.viscosity, 1e-10);
        EXPECT_NEAR(row.dissipation_rate, 17 * settings.scheme.viscosity, 1e-10);
        for (const double zero : {row.numerical,
                                  row.terms.at("convective"),
                                  row.terms.at("stabilization"),
                                  row.divergence})
          EXPECT_NEAR(zero, 0, 1e-10);
      }
  }

  TEST(GeneralMeshFlow, HdgNeedsAConformingMesh)
  {
    for (const MeshKind kind : {refined, unstructured_and_refined})
      EXPECT_THROW(FlowSolver<2>(Case(2, kind, 4, Method::hdiv_hdg, 1), MPI_COMM_WORLD),
                   InputError);
  }

  template <int dim>
  FlowErrors
  vortex_errors(const Case &settings, const double end_time)
  {
    const double    drift = settings.mesh.axis(1).is_periodic() ? 1 : 0;
    FlowSolver<dim> solver(settings, MPI_COMM_WORLD);
    solver.set_initial_velocity(DriftingFlow<dim>(settings.scheme.viscosity, 0, drift));
    run_until(solver, end_time);
    return compute_errors(solver, DriftingFlow<dim>(settings.scheme.viscosity, end_time, drift));
  }

  /// The orders of convergence at degree 2, from n to 2 n cells per axis.
  template <int dim>
  FlowErrors
  measure_orders(const MeshKind     kind,
                 const Method       method,
                 const unsigned int n,
                 const bool         is_viscous)
  {
    std::array<FlowErrors, 2> errors;
    for (unsigned int level = 0; level < 2; ++level)
      {
        Case settings(dim, kind, n << level, method, 2);
        settings.scheme.upwind_factor = 1;
        if (is_viscous)
          {
            settings.scheme.viscosity      = 1;
            settings.scheme.penalty_factor = 2;
            settings.time                  = {TimeIntegrator::imex, 0.05};
          }
        errors[level] = vortex_errors<dim>(settings, is_viscous ? 0.1 : 0.03);
      }
    return {std::log2(errors[0].velocity / errors[1].velocity),
            std::log2(errors[0].pressure / errors[1].pressure)};
  }

  // The error of the pressure enters the velocity of dg with the order k + 1 only where viscosity
  // dominates on a cell. That of hdiv-hdg does not depend on the pressure.
  TEST(GeneralMeshConvergence, VelocityHasOrderDegreePlusOneIn2D)
  {
    for (const auto &[kind, method] : all_variants)
      EXPECT_GT(measure_orders<2>(kind, method, kind == unstructured ? 3 : 8, method == Method::dg)
                  .velocity,
                2.7)
        << "mesh kind " << kind << ", dg " << (method == Method::dg);
  }

  TEST(GeneralMeshConvergence, VelocityHasOrderDegreePlusOneIn3D)
  {
    EXPECT_GT(measure_orders<3>(deformed, Method::hdiv_hdg, 4, false).velocity, 2.7);
    EXPECT_GT(measure_orders<3>(deformed, Method::dg, 4, true).velocity, 2.7);
  }

  TEST(GeneralMeshConvergence, PressureHasOrderDegree)
  {
    for (const auto &[kind, method] : all_variants)
      EXPECT_GT(measure_orders<2>(kind, method, kind == unstructured ? 3 : 8, false).pressure, 1.7)
        << "mesh kind " << kind << ", dg " << (method == Method::dg);
  }

  TEST(GeneralMeshConvergence, TimeSteppingLossFallsAtTheOrderOfTheStepper)
  {
    for (const auto &[kind, method] : all_variants)
      for (const auto &[integrator, order] :
           {std::pair(TimeIntegrator::explicit_runge_kutta, 4), {TimeIntegrator::imex, 3}})
        {
          Case settings(2, kind, kind == unstructured ? 2 : 3, method, 2);
          settings.time.integrator = integrator;
          if (kind != deformed)
            settings.stabilize();

          // The steps are small enough for the leading term, and the loss is well above the
          // tolerance of the projection.
          const double step = order == 3 ? 0.0005 : method == Method::dg ? 0.004 : 0.04;
          const auto   loss = [&](const double time_step) {
            settings.time.time_step = time_step;
            FlowSolver<2> solver(settings, MPI_COMM_WORLD);
            solver.set_initial_velocity(FunctionParser<2>(rough_field<2>));
            return advance(solver, 4 * step).time_stepping_loss;
          };
          const double coarse = loss(step), fine = loss(step / 2);
          EXPECT_GT(std::log2(std::abs(coarse / fine)), order - 0.3) << settings.name;
        }
  }
} // namespace
