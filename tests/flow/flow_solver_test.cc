#include <deal.II/base/function_parser.h>

#include <gtest/gtest.h>

#include "base/errors.h"
#include "exact_flows.h"
#include "flow/time/imex_runge_kutta.h"

namespace DGDissipation::internal
{
  namespace
  {
    constexpr std::array<Method, 2> methods{{Method::hdiv_hdg, Method::dg}};

    FlowSettings
    make_settings(const Method       method,
                  const unsigned int degree,
                  const unsigned int cells,
                  const double       viscosity)
    {
      FlowSettings settings;
      settings.mesh.cells.fill(cells);
      settings.scheme.method    = method;
      settings.scheme.degree    = degree;
      settings.scheme.viscosity = viscosity;
      return settings;
    }

    /// Switches on all that a method has.
    FlowSettings
    stabilized(FlowSettings settings)
    {
      settings.scheme.penalty_factor = 2;
      if (settings.scheme.method == Method::dg)
        settings.scheme.divergence_penalty = settings.scheme.normal_jump_penalty = 1;
      return settings;
    }

    template <int dim>
    FlowBudget
    budget_at(const double                 time,
              const FlowSettings          &settings,
              const dealii::Function<dim> &velocity,
              const MPI_Comm               communicator = MPI_COMM_WORLD)
    {
      FlowSolver<dim> solver(settings, communicator);
      solver.set_initial_velocity(velocity);
      run_until(solver, time);
      return solver.compute_budget();
    }

    void
    expect_same_budget(const FlowBudget &a, const FlowBudget &b)
    {
      for (const auto column : {&BudgetRow::kinetic_energy,
                                &BudgetRow::dissipation_rate,
                                &BudgetRow::viscous,
                                &BudgetRow::physical,
                                &BudgetRow::numerical,
                                &BudgetRow::power_input,
                                &BudgetRow::enstrophy})
        EXPECT_NEAR(a.*column, b.*column, 1e-11);
      EXPECT_NEAR(a.time_stepping_loss, b.time_stepping_loss, 1e-11);
      for (const auto &[name, loss] : a.terms)
        EXPECT_NEAR(loss, b.terms.at(name), 1e-11);
    }

    template <int dim>
    void
    expect_order_in_space(const Method method, const unsigned int degree, const unsigned int cells)
    {
      SCOPED_TRACE(testing::Message() << "dg " << (method == Method::dg) << ", degree " << degree);

      // The error of the pressure enters that of dg as h^(k+1) / nu once viscosity dominates on a
      // cell.
      constexpr double          viscosity = 1, time = 0.05;
      std::array<FlowErrors, 2> errors;
      for (unsigned int level = 0; level < 2; ++level)
        {
          FlowSolver<dim> solver(
            stabilized(make_settings(method, degree, cells << level, viscosity)), MPI_COMM_WORLD);
          solver.set_initial_velocity(DriftingFlow<dim>(viscosity, 0));
          run_until(solver, time);
          errors[level] = compute_errors(solver, DriftingFlow<dim>(viscosity, time));
        }
      EXPECT_GT(std::log2(errors[0].velocity / errors[1].velocity), degree + 0.8);
      EXPECT_GT(std::log2(errors[0].pressure / errors[1].pressure), degree - 0.2);
    }

    void
    expect_order_in_time(const TimeIntegrator integrator, const double order)
    {
      for (const Method method : methods)
        {
          FlowSettings settings    = stabilized(make_settings(method, 2, 3, 0.02));
          settings.time.integrator = integrator;

          std::array<FlowBudget, 3> budgets;
          for (unsigned int level = 0; level < 3; ++level)
            {
              settings.time.time_step = 0.01 / (1 << level);
              budgets[level]          = budget_at(0.4, settings, LopsidedField<2>());
            }
          EXPECT_GT(std::log2((budgets[0].enstrophy - budgets[1].enstrophy) /
                              (budgets[1].enstrophy - budgets[2].enstrophy)),
                    order - 0.25);
          EXPECT_GT(std::log2(budgets[1].time_stepping_loss / budgets[2].time_stepping_loss),
                    order - 0.25);
        }
    }
  } // namespace


  TEST(FlowConvergence, HasOrderDegreePlusOneInTwoDimensions)
  {
    for (const Method method : methods)
      for (unsigned int degree = 1; degree <= 4; ++degree)
        expect_order_in_space<2>(method, degree, degree == 1 ? 16 : 12);
  }


  TEST(FlowConvergence, HasOrderDegreePlusOneInThreeDimensions)
  {
    for (const Method method : methods)
      expect_order_in_space<3>(method, 2, 6);
  }


  TEST(FlowConvergence, ExplicitStepsHaveOrderFour)
  {
    expect_order_in_time(TimeIntegrator::explicit_runge_kutta, 4);
  }


  TEST(FlowConvergence, ImexStepsHaveOrderThree)
  {
    expect_order_in_time(TimeIntegrator::imex, 3);
  }


  TEST(FlowBudget, ClosesForEveryMethodAndStabilization)
  {
    for (const Method method : methods)
      for (const double upwind_factor : {0., 1.})
        for (const bool walls : {false, true})
          {
            FlowSettings settings = stabilized(make_settings(method, 3, 2, 0.01));
            settings.mesh.cells   = {{3, 2, 1}};
            if (walls)
              settings.mesh.ends[0] = settings.mesh.ends[2] = BoundaryKind::free_slip;
            settings.scheme.upwind_factor = upwind_factor;

            const FlowBudget b = budget_at(0.3, settings, LopsidedField<3>());
            EXPECT_NEAR(b.dissipation_rate,
                        b.viscous + b.terms.at("convective") + b.terms.at("stabilization"),
                        1e-11 * b.viscous);
            EXPECT_NEAR(b.physical + b.numerical, b.viscous, 1e-11 * b.viscous);
            EXPECT_GT(b.physical, 0);
            EXPECT_GT(b.numerical, 0);
            EXPECT_EQ(std::abs(b.terms.at("convective")) < 1e-14, upwind_factor == 0);
            EXPECT_EQ(b.terms.at("stabilization") > 0, method == Method::dg);
            EXPECT_EQ(b.divergence < 1e-12, method == Method::hdiv_hdg);
          }
  }


  TEST(FlowBudget, DoesNotCloseIfTheVelocityHasADivergence)
  {
    FlowSolver<2> solver(make_settings(Method::dg, 3, 3, 0.01), MPI_COMM_WORLD);
    solver.set_initial_velocity(LopsidedField<2>());
    FlowState state = solver.get_state();
    for (double &value : state.values)
      value *= std::abs(value);
    solver.set_state(state);

    const FlowBudget b = solver.compute_budget();
    EXPECT_GT(std::abs(b.dissipation_rate - b.viscous - b.terms.at("convective")),
              1e-3 * b.viscous);
  }


  TEST(FlowBudget, DoesNotDependOnThePartition)
  {
    for (const Method method : methods)
      for (const auto &cells : std::vector<std::array<unsigned int, 3>>{
             {{1, 1, 1}}, {{1, 2, 1}}, {{9, 2, 3}}, {{4, 4, 4}}})
        {
          FlowSettings settings = stabilized(make_settings(method, 2, 1, 0.01));
          settings.mesh.cells   = cells;
          if (cells[2] == 3)
            settings.mesh.ends[2] = BoundaryKind::free_slip;
          settings.time.time_step = 0.01;
          expect_same_budget(budget_at(0.05, settings, LopsidedField<3>()),
                             budget_at(0.05, settings, LopsidedField<3>(), MPI_COMM_SELF));
        }
  }


  TEST(FlowBudget, AnOctantBetweenMirrorsEqualsTheWholeBox)
  {
    const dealii::FunctionFromFunctionObjects<3> vortex(
      {[](const dealii::Point<3> &x) { return std::sin(x[0]) * std::cos(x[1]) * std::cos(x[2]); },
       [](const dealii::Point<3> &x) { return -std::cos(x[0]) * std::sin(x[1]) * std::cos(x[2]); },
       [](const dealii::Point<3> &x) {
         return 0.3 * std::cos(x[0]) * std::sin(2 * x[2]);
       }});
    for (const Method method : methods)
      {
        FlowSettings whole         = stabilized(make_settings(method, 2, 4, 0.01));
        whole.scheme.upwind_factor = 0.5;
        whole.time.time_step       = 0.02;

        FlowSettings octant = whole;
        octant.mesh.cells.fill(2);
        octant.mesh.lengths.fill(dealii::numbers::PI);
        octant.mesh.ends.fill(BoundaryKind::free_slip);
        expect_same_budget(budget_at(0.4, whole, vortex), budget_at(0.4, octant, vortex));
      }
  }


  TEST(FlowBudget, GoesOnFromASavedState)
  {
    for (const Method method : methods)
      {
        const FlowSettings settings = stabilized(make_settings(method, 3, 3, 0.01));
        FlowSolver<3>      first(settings, MPI_COMM_WORLD), second(settings, MPI_COMM_WORLD);
        first.set_initial_velocity(LopsidedField<3>());
        run_until(first, 0.1);

        // A budget leaves a stage to the next step, which must not outlive the state.
        second.set_initial_velocity(LopsidedField<3>());
        second.compute_budget();
        second.set_state(first.get_state());
        first.compute_budget();
        run_until(first, 0.2);
        run_until(second, 0.2);
        expect_same_budget(first.compute_budget(), second.compute_budget());
      }
  }


  TEST(AutomaticStep, IsStableWhateverLimitsIt)
  {
    for (const Method method : methods)
      for (const TimeIntegrator integrator :
           {TimeIntegrator::explicit_runge_kutta, TimeIntegrator::imex})
        for (const unsigned int degree : {1, 3, 8})
          for (const auto &[viscosity, upwind_factor] :
               {std::pair(1e-4, 0.), std::pair(1e-4, 1.), std::pair(0.3, 0.)})
            {
              FlowSettings settings = stabilized(make_settings(method, degree, 4, viscosity));
              settings.scheme.upwind_factor = upwind_factor;
              settings.time.integrator      = integrator;

              // A fast drift makes the estimate of the speed sharp, which leaves no hidden margin.
              FlowSolver<2> solver(settings, MPI_COMM_WORLD);
              solver.set_initial_velocity(DriftingFlow<2>(viscosity, 0, viscosity < 0.1 ? 50 : 0));
              const double enstrophy = solver.compute_budget().enstrophy;
              for (unsigned int step = 0; step < 100 && solver.history().time < 1000; ++step)
                solver.step_towards(1000);
              EXPECT_LT(solver.compute_budget().enstrophy, 1.5 * enstrophy)
                << "dg " << (method == Method::dg) << ", imex "
                << (integrator == TimeIntegrator::imex) << ", degree " << degree << ", viscosity "
                << viscosity << ", upwind " << upwind_factor;
            }
  }


  TEST(AutomaticStep, IsStableForDgWithWeakPenaltiesInAFastDrift)
  {
    for (const TimeIntegrator integrator :
         {TimeIntegrator::explicit_runge_kutta, TimeIntegrator::imex})
      for (const unsigned int degree : {1, 2, 4, 7})
        for (const auto &[on_divergence, on_jump] :
             {std::pair(0., 0.), {0.01, 0.01}, {1., 0.}, {0., 1.}})
          {
            FlowSettings settings = stabilized(make_settings(Method::dg, degree, 4, 1e-9));
            settings.scheme.divergence_penalty  = on_divergence;
            settings.scheme.normal_jump_penalty = on_jump;
            settings.time.integrator            = integrator;

            FlowSolver<2> solver(settings, MPI_COMM_WORLD);
            solver.set_initial_velocity(
              dealii::FunctionParser<2>("1 + 1e-6*sin(9*x*y); 1e-6*cos(7*x*x + y)"));
            for (unsigned int step = 0; step < 60; ++step)
              solver.step_towards(1e4);
            EXPECT_LT(solver.compute_budget().divergence, 1e-3)
              << "degree " << degree << ", penalties " << on_divergence << " and " << on_jump;
          }
  }


  TEST(AutomaticStep, LandsOnTheTargetInEvenSteps)
  {
    FlowSolver<2> solver(make_settings(Method::hdiv_hdg, 4, 8, 0.01), MPI_COMM_WORLD);
    solver.set_initial_velocity(DriftingFlow<2>(0.01, 0));

    std::vector<double> steps;
    for (double time = 0; time < 0.77; time = solver.history().time)
      {
        solver.step_towards(0.77);
        steps.push_back(solver.history().time - time);
      }
    EXPECT_EQ(solver.history().time, 0.77);
    EXPECT_GT(steps.size(), 3U);
    EXPECT_GT(*std::min_element(steps.begin(), steps.end()),
              0.5 * *std::max_element(steps.begin(), steps.end()));
  }


  TEST(AutomaticStep, ImexIsNotHeldBackByViscosity)
  {
    std::array<std::uint64_t, 2> n_steps{};
    for (const bool imex : {false, true})
      {
        FlowSettings settings = make_settings(Method::hdiv_hdg, 4, 8, 1);
        settings.time.integrator =
          imex ? TimeIntegrator::imex : TimeIntegrator::explicit_runge_kutta;
        FlowSolver<2> solver(settings, MPI_COMM_WORLD);
        solver.set_initial_velocity(DriftingFlow<2>(1, 0));
        run_until(solver, 0.5);
        EXPECT_LT(compute_errors(solver, DriftingFlow<2>(1, 0.5)).velocity, 1e-3);
        n_steps[imex] = solver.history().n_steps;
      }
    EXPECT_LT(5 * n_steps[1], n_steps[0]);
  }


  TEST(FlowFailures, TooLargeAStepIsReported)
  {
    FlowSettings settings   = make_settings(Method::hdiv_hdg, 4, 4, 0.01);
    settings.time.time_step = 2;
    EXPECT_THROW(budget_at(100, settings, LopsidedField<2>()), RunError);
  }


  // The exact flow keeps nothing but its mean, and the method is L-stable.
  TEST(FlowFailures, ImexDampsAVeryStiffFlowOrRefusesIt)
  {
    const auto energy_left = [](const double viscosity, const double time) {
      FlowSettings settings    = make_settings(Method::hdiv_hdg, 3, 4, viscosity);
      settings.time.integrator = TimeIntegrator::imex;
      settings.time.time_step  = 0.1;
      return budget_at(time, settings, dealii::FunctionParser<2>("sin(y); cos(2*x)"))
        .kinetic_energy;
    };

    // But convection is explicit. With infinite viscosity the stages are 1, -1, s and 0 times u, so
    // one step leaves weight dt P(u.grad u), and that field has the energy 9/40.
    const auto &implicit = ImexScheme::implicit_part;
    const auto  left_of  = [&](const unsigned int i) {
      return implicit[3][i] - ImexScheme::explicit_part[3][i];
    };
    const double s      = (implicit[2][1] - implicit[2][0]) / ImexScheme::diagonal;
    const double weight = left_of(0) + left_of(1) + s * s * left_of(2);
    EXPECT_NEAR(energy_left(1e5, 0.1), std::pow(0.1 * weight, 2) * 9 / 40, 1e-6);

    EXPECT_LT(energy_left(1e5, 0.2), 1e-6);
    EXPECT_THROW(energy_left(1e8, 0.1), RunError);
  }


  TEST(FlowFailures, AnUnstablePenaltyEndsTheRunInsteadOfStallingIt)
  {
    FlowSettings settings          = make_settings(Method::dg, 3, 4, 0.5);
    settings.scheme.penalty_factor = 0.2;
    EXPECT_THROW(budget_at(100, settings, LopsidedField<2>()), RunError);
  }


  TEST(FlowFailures, WarnsJustBelowTheThresholdOfEachLifting)
  {
    // At k = 4 the thresholds are 10 and 15 for dg, where lambda* = 10, and 20 and 30 for
    // hdiv-hdg, where lambda* = 30.
    for (const auto &[method, lifting, factor] :
         {std::tuple(Method::dg, LiftingSpace::gradient, 1.),
          std::tuple(Method::dg, LiftingSpace::tensor_product, 1.5),
          std::tuple(Method::hdiv_hdg, LiftingSpace::gradient, 2. / 3),
          std::tuple(Method::hdiv_hdg, LiftingSpace::tensor_product, 1.)})
      {
        FlowSettings settings          = make_settings(method, 4, 1, 1);
        settings.lifting               = lifting;
        settings.scheme.penalty_factor = factor;
        EXPECT_TRUE(FlowSolver<2>(settings, MPI_COMM_WORLD).warnings().empty());
        settings.scheme.penalty_factor = 0.999 * factor;
        EXPECT_EQ(FlowSolver<2>(settings, MPI_COMM_WORLD).warnings().size(), 1U);
      }
  }


  TEST(FlowFailures, WarnsThatTheTensorProductLiftingNeedsMoreOnSkewedCells)
  {
    FlowSettings settings          = make_settings(Method::dg, 4, 4, 1);
    settings.mesh.deformation      = 0.05;
    settings.lifting               = LiftingSpace::tensor_product;
    settings.scheme.penalty_factor = 1.5;
    EXPECT_EQ(FlowSolver<2>(settings, MPI_COMM_WORLD).warnings().size(), 1U);
    settings.scheme.penalty_factor = 3;
    EXPECT_TRUE(FlowSolver<2>(settings, MPI_COMM_WORLD).warnings().empty());
  }
} // namespace DGDissipation::internal
