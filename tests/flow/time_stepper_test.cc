#include <deal.II/base/function_parser.h>

#include <deal.II/fe/fe_dgq.h>

#include <gtest/gtest.h>

#include <complex>
#include <valarray>

#include "flow/box/box_system.h"
#include "flow/box/cells/symbols.h"
#include "flow/time/energy_bound.h"
#include "flow/time/imex_runge_kutta.h"
#include "flow/time/low_storage_runge_kutta.h"
#include "flow/time/step_control.h"
#include "scalar_system.h"

namespace DGDissipation::internal
{
  namespace
  {
    using Complex = std::complex<double>;

    /// The largest growth of u' = z u in one step, over a half ellipse.
    template <typename Function>
    double
    largest_growth(const Function &growth, const double imaginary, const double real)
    {
      double largest = 0;
      for (int i = 1; i <= 200; ++i)
        for (int j = 0; j <= 200; ++j)
          {
            const Complex z = std::polar(i / 200., j * dealii::numbers::PI / 400);
            largest =
              std::max(largest, std::abs(growth(Complex(-real * z.imag(), imaginary * z.real()))));
          }
      return largest;
    }

    /// The iterations of an implicit stage at a Courant number that does not depend on the mesh.
    unsigned int
    count_stiff_iterations(const SchemeSettings &scheme,
                           const unsigned int    cells,
                           const bool            is_channel = false)
    {
      MeshSettings settings;
      settings.cells.fill(cells);
      settings.ends[1]       = is_channel ? BoundaryKind::no_slip : BoundaryKind::free_slip;
      settings.stretching[1] = is_channel ? 2 : 0;
      const Mesh<3> mesh(settings, 1, MPI_COMM_WORLD);

      // No field is converted, so any numbering of the cells will do.
      dealii::DoFHandler<3> dofs(mesh.triangulation);
      dofs.distribute_dofs(dealii::FE_DGQ<3>(0));
      const auto system = make_box_system(mesh, dofs, scheme);

      FlowSystem<3>::VectorType f, u;
      system->initialize_vector(f);
      system->initialize_vector(u);
      // A rough field, since a smooth one meets few eigenvalues and flatters the solver.
      const auto noise = [](const dealii::Point<3> &x) {
        return std::sin(1e4 * x.square());
      };
      system->project_function(f, dealii::FunctionFromFunctionObjects<3>({noise, noise, noise}));
      system->project(f);
      system->update_coefficients(f, 0);
      const unsigned int count = StiffSolver<3>(*system).solve(u, f, 0.25 / cells);

      EXPECT_GT(count, 0U);
      if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
        std::cout << (scheme.method == Method::dg ? "dg" : "hdiv-hdg") << ", degree "
                  << scheme.degree << ", viscosity " << scheme.viscosity << ", " << cells
                  << "^3 cells: " << count << " iterations\n";
      return count;
    }

    SchemeSettings
    stiff_scheme(const Method method, const unsigned int degree, const double viscosity)
    {
      SchemeSettings scheme;
      scheme.method    = method;
      scheme.degree    = degree;
      scheme.viscosity = viscosity;
      if (method == Method::dg)
        {
          scheme.penalty_factor     = 2;
          scheme.divergence_penalty = scheme.normal_jump_penalty = 1;
        }
      return scheme;
    }

    /// At t = 1.5, for u = sin 2t from t = 0.5 on. Every other step starts from look_ahead().
    template <typename Stepper>
    double
    error_of_driven_run(const unsigned int n_steps, const unsigned int variant)
    {
      const auto damping = [](const double t) {
        return 1 + t * t;
      };
      ScalarSystem system(
        [&](const double t) { return 2 * std::cos(2 * t) + (1 + damping(t)) * std::sin(2 * t); },
        1,
        damping);
      Stepper stepper(system);
      stepper.select(variant);

      ScalarSystem::VectorType u(1);
      u[0] = std::sin(1.);
      for (unsigned int i = 0; i < n_steps; ++i)
        {
          const double              time = 0.5 + 1. * i / n_steps;
          std::optional<EnergyFlow> rate;
          if (i % 2 == 1)
            rate = stepper.look_ahead(u, time).energy_flow();
          stepper.step(u, time, 1. / n_steps, rate);
        }
      return std::abs(u[0] - std::sin(3.));
    }

    template <typename Stepper>
    double
    order_of_driven_run(const unsigned int variant = 0)
    {
      return std::log2(error_of_driven_run<Stepper>(64, variant) /
                       error_of_driven_run<Stepper>(128, variant));
    }

    /// Whether 100 steps from rest stay within their EnergyBound, which is reset halfway.
    template <typename Stepper>
    bool
    stays_bounded(ScalarSystem system, const double step)
    {
      Stepper        stepper(system);
      EnergyBound<2> bound(system);

      ScalarSystem::VectorType u(1);
      for (unsigned int i = 0; i < 100; ++i)
        {
          if (i % 50 == 0)
            bound.reset(u, 0);
          stepper.step(u, i * step, step, std::nullopt);
          if (!bound.holds_after_step(u, u[0] * u[0] / 2, 0, stepper, i * step, step))
            return false;
        }
      EXPECT_NE(u[0], 0);
      return true;
    }
  } // namespace


  TEST(TimeSteppers, TheExplicitMethodsAreStableInTheirEllipses)
  {
    for (const LowStorageScheme &scheme : low_storage_schemes)
      {
        const auto growth = [&](const Complex z) {
          return scheme.amplification(z);
        };
        EXPECT_LE(largest_growth(growth, scheme.imaginary_limit, scheme.real_limit), 1 + 1e-12);
        EXPECT_GT(largest_growth(growth, 1.05 * scheme.imaginary_limit, scheme.real_limit), 1.01);
      }
  }


  // The power iteration on the linearized term, in a drift and while the vortex breaks down.
  TEST(TimeSteppers, TheRadiusOfConvectionIsAnUpperEstimate)
  {
    for (const unsigned int degree : {1, 2, 4})
      {
        SchemeSettings scheme;
        scheme.degree = degree;
        MeshSettings settings;
        settings.cells.fill(4);
        const Mesh<3>         mesh(settings, 1, MPI_COMM_WORLD);
        dealii::DoFHandler<3> dofs(mesh.triangulation);
        dofs.distribute_dofs(dealii::FE_DGQ<3>(0));
        const auto system = make_box_system(mesh, dofs, scheme);

        const auto field = [&](const std::string &components) {
          FlowSystem<3>::VectorType u;
          system->initialize_vector(u);
          system->project_function(u, dealii::FunctionParser<3>(components));
          system->project(u);
          return u;
        };
        const auto rough = field("sin(999*x*y*z); sin(99*(x+y*y)*z); cos(999*x*x+99*y*z)");
        const auto estimate_over_radius = [&](const FlowSystem<3>::VectorType &u) {
          auto   v = rough, plus = u, minus = u;
          double log_radius = 0;
          for (unsigned int i = 0; i < 80; ++i)
            {
              v /= std::sqrt(system->inner_product(v, v));
              plus = minus = u;
              plus += v;
              minus -= v;
              system->apply(v, plus, 0.5 * Terms{Term::convective});
              system->apply(plus, minus, 0.5 * Terms{Term::convective});
              system->project(v -= plus);
              log_radius += i < 60 ? 0 : std::log(system->inner_product(v, v)) / 40;
            }
          return system->spectral_radii(u).convective / std::exp(log_radius);
        };
        const double in_drift = estimate_over_radius(field("1; 0.7; 0.5"));
        EXPECT_GT(in_drift, 1) << "degree " << degree;
        EXPECT_LT(in_drift, 1.5) << "degree " << degree;

        auto                    u = field("cos(x)*sin(y)*sin(z); -sin(x)*cos(y)*sin(z); 0");
        LowStorageRungeKutta<3> stepper(*system);
        for (unsigned int i = 0; i <= 120; ++i)
          {
            if (i % 30 == 0)
              {
                EXPECT_GT(estimate_over_radius(u), 1) << "degree " << degree << ", step " << i;
              }
            stepper.step(u, 0.1 * i, 0.1, std::nullopt);
          }
      }
  }


  // A linear problem would not see all eight conditions.
  TEST(TimeSteppers, TheExplicitMethodsMeetTheOrderConditions)
  {
    using Stages = std::valarray<double>;
    for (const LowStorageScheme &scheme : low_storage_schemes)
      {
        // The integrals of f up to each stage, and over the whole step at the end.
        const auto integrate = [&](const Stages &f) {
          Stages integral(0., f.size());
          double slope = 0;
          for (unsigned int i = 0; i < scheme.n_stages; ++i)
            {
              slope           = scheme.a[i] * slope + f[i];
              integral[i + 1] = integral[i] + scheme.b[i] * slope;
            }
          return integral;
        };
        const Stages one(1., scheme.n_stages + 1), t = integrate(one), half = integrate(t);
        for (const auto &[f, exact] :
             std::vector<std::pair<Stages, double>>{{one, 1.},
                                                    {t, 1. / 2},
                                                    {t * t, 1. / 3},
                                                    {half, 1. / 6},
                                                    {t * t * t, 1. / 4},
                                                    {t * half, 1. / 8},
                                                    {integrate(t * t), 1. / 12},
                                                    {integrate(half), 1. / 24}})
          EXPECT_NEAR(integrate(f)[scheme.n_stages], exact, 1e-14) << scheme.n_stages << " stages";
      }
  }


  // For du/dt = z u the trapezoidal rule errs by z^3 / 12.
  TEST(TimeSteppers, TheEmbeddedErrorsAreOfOrderThree)
  {
    ScalarSystem system([](double) { return 0.; }, 1);
    const auto   error = [](TimeStepper<2> &stepper, const double step) {
      ScalarSystem::VectorType u(1);
      u[0] = 1;
      return std::sqrt(2 * stepper.step(u, 0, step, std::nullopt).embedded_error);
    };
    LowStorageRungeKutta<2> stepper(system);
    for (unsigned int variant = 0; variant < stepper.n_variants(); ++variant)
      {
        stepper.select(variant);
        EXPECT_NEAR(error(stepper, 0.001), 1e-9 / 12, 1e-12);
      }
    ImexRungeKutta<2> imex(system);
    EXPECT_NEAR(error(imex, 0.02) / error(imex, 0.01), 8, 0.2);
  }


  TEST(TimeSteppers, TheAutomaticStepTakesTheFewestStages)
  {
    // A flow at rest has no error, so that only stability counts.
    const auto plan = [](const double viscosity, const double span) {
      ScalarSystem             system([](double) { return 0.; }, viscosity);
      LowStorageRungeKutta<2>  stepper(system);
      ScalarSystem::VectorType u(1);
      FlowHistory              history;
      const double             step =
        StepControl<2>(system, stepper, {}, 0.005, 1).advance(u, 0, history, span, {}).length;
      return std::pair(step, stepper.n_stages());
    };

    // With the margin, 5, 7 and 8 stages reach 1.9, 3.3 and 8.1 on the real axis.
    EXPECT_EQ(plan(1, 1.5), std::pair(1.5, 5U));
    EXPECT_EQ(plan(1, 3), std::pair(3., 7U));
    EXPECT_EQ(plan(2, 12), std::pair(4., 8U));
  }


  // The damping sets in at t = 1, where the bound on stability does not foresee it.
  TEST(TimeSteppers, AStepThatFailsIsRepeated)
  {
    ScalarSystem            system([](double) { return 0.; },
                        0.01,
                        [](const double t) { return t > 1 ? 100 * std::pow(t - 1, 3) : 0; });
    LowStorageRungeKutta<2> low_storage(system);
    ImexRungeKutta<2>       imex(system);
    for (TimeStepper<2> *stepper : std::initializer_list<TimeStepper<2> *>{&low_storage, &imex})
      for (const double tolerance : {1e-3, 1e-6})
        {
          StepControl<2>           control(system, *stepper, {}, tolerance, 1);
          ScalarSystem::VectorType u(1);
          FlowHistory              history;
          for (u[0] = 1; history.time < 1.5 - 1e-12;)
            {
              const double    energy = u[0] * u[0] / 2;
              const TakenStep taken  = control.advance(u, energy, history, 1.5 - history.time, {});
              EXPECT_NEAR(energy - taken.energy,
                          taken.flow.net_loss,
                          2 * tolerance * taken.flow.net_loss + 1e-13);
              history.time += taken.length;
            }
          EXPECT_GT(history.n_repeated_steps, 0U);
          EXPECT_NEAR(u[0], std::exp(-0.015 - 25. / 16), std::sqrt(tolerance) * u[0]);
        }
  }


  TEST(TimeSteppers, TheImexMethodIsStableInItsDiskAtAnyStiffness)
  {
    using Scheme = ImexScheme;
    for (const double stiff : {0., -0.1, -1., -10., -1e3})
      {
        const auto growth = [stiff](const Complex z) {
          std::array<Complex, Scheme::n_stages> stages;
          Complex                               u = 1;
          for (unsigned int i = 0; i < Scheme::n_stages; ++i)
            {
              stages[i] = 1;
              for (unsigned int j = 0; j < i; ++j)
                stages[i] +=
                  (Scheme::explicit_part[i][j] * z + Scheme::implicit_part[i][j] * stiff) *
                  stages[j];
              stages[i] /= 1 - Scheme::implicit_part[i][i] * stiff;
              u += Scheme::implicit_part.back()[i] * (z + stiff) * stages[i];
            }
          return u;
        };
        EXPECT_LE(largest_growth(growth, Scheme::limit, Scheme::limit), 1 + 1e-12) << stiff;
      }
  }


  TEST(TimeSteppers, KeepTheirOrderIfTheTermsDependOnTime)
  {
    for (unsigned int variant = 0; variant < low_storage_schemes.size(); ++variant)
      EXPECT_NEAR(order_of_driven_run<LowStorageRungeKutta<2>>(variant), 4, 0.2);
    EXPECT_NEAR(order_of_driven_run<ImexRungeKutta<2>>(), 3, 0.2);
  }


  // The stiff terms outweigh the step, so that the stages take their slopes from their equations.
  TEST(TimeSteppers, AVeryStiffImexStepEqualsItsTableau)
  {
    constexpr double viscosity = 50, start = 0.5, step = 0.25;
    const auto       force = [](const double t) {
      return std::cos(3 * t);
    };
    const auto damping = [](const double t) {
      return 1 + t * t;
    };

    using Scheme                                      = ImexScheme;
    const double                               frozen = viscosity + damping(start);
    const std::array<double, Scheme::n_stages> times{{0, 2 * Scheme::diagonal, 0.6, 1}};
    std::array<double, Scheme::n_stages>       stiff{}, rest{};
    double                                     expected = 1;
    for (unsigned int i = 0; i < Scheme::n_stages; ++i)
      {
        double stage = 1;
        for (unsigned int j = 0; j < i; ++j)
          stage +=
            step * (Scheme::explicit_part[i][j] * rest[j] + Scheme::implicit_part[i][j] * stiff[j]);
        stage /= 1 + step * Scheme::implicit_part[i][i] * frozen;

        const double t = start + times[i] * step;
        stiff[i]       = -frozen * stage;
        rest[i]        = force(t) - (damping(t) - damping(start)) * stage;
        expected += step * Scheme::implicit_part.back()[i] * (stiff[i] + rest[i]);
      }

    ScalarSystem             system(force, viscosity, damping);
    ScalarSystem::VectorType u(1);
    u[0] = 1;
    ImexRungeKutta<2>(system).step(u, start, step, std::nullopt);
    EXPECT_NEAR(u[0], expected, 1e-12);
  }


  TEST(TimeSteppers, ADrivenStartFromRestIsNoBlowUp)
  {
    // A steady force, one that starts late, and one that ends within the first step.
    for (const ScalarSystem::OfTime &force :
         std::vector<ScalarSystem::OfTime>{[](double) { return 1.; },
                                           [](const double t) { return t > 2 ? t * t : 0; },
                                           [](const double t) {
                                             return t < 0.005 ? 1. : 0;
                                           }})
      {
        EXPECT_TRUE(stays_bounded<LowStorageRungeKutta<2>>({force, 0.01}, 0.1));
        EXPECT_TRUE(stays_bounded<ImexRungeKutta<2>>({force, 0.01}, 0.1));
      }
  }


  TEST(TimeSteppers, AnInstabilityOfADrivenRunIsABlowUp)
  {
    const auto force = [](double) {
      return 1.;
    };

    // Too large a step, and a term that makes energy as too small a penalty does.
    EXPECT_FALSE(stays_bounded<LowStorageRungeKutta<2>>({force, 100}, 0.1));
    EXPECT_FALSE(stays_bounded<LowStorageRungeKutta<2>>({force, -1}, 0.1));
  }


  TEST(TimeSteppers, SpectralRadiiMatchAnIndependentSolver)
  {
    for (const auto &[degree, advection, viscosity] :
         {std::tuple(2U, 8.0, 74.), std::tuple(4U, 19.5, 392.), std::tuple(8U, 57.8, 3349.)})
      {
        SchemeSettings scheme;
        scheme.degree = degree;
        EXPECT_NEAR(box::advection_radius(scheme), advection, 0.02 * advection);
        EXPECT_NEAR(
          box::viscous_radius({scheme.method, degree}, box::unit_face_flux(scheme, 1.), false),
          viscosity,
          0.01 * viscosity);
      }
  }


  TEST(StiffIterations, GrowByAtMost30PercentFrom4To16Cells)
  {
    for (const SchemeSettings &scheme : {stiff_scheme(Method::hdiv_hdg, 2, 10),
                                         stiff_scheme(Method::dg, 2, 1e-3),
                                         stiff_scheme(Method::dg, 4, 10)})
      EXPECT_LE(count_stiff_iterations(scheme, 16), 1.3 * count_stiff_iterations(scheme, 4));
  }


  // A preconditioner that took the walls for free-slip or the cells for equal would need far more.
  TEST(StiffIterations, StayFewInAGradedChannel)
  {
    for (const Method method : {Method::hdiv_hdg, Method::dg})
      EXPECT_LE(count_stiff_iterations(stiff_scheme(method, 2, 10), 8, true), 40U);
  }


  // Without a preconditioner the count would grow with the root of the viscosity.
  TEST(StiffIterations, GrowByAtMost30PercentWithAHundredfoldViscosity)
  {
    for (const Method method : {Method::hdiv_hdg, Method::dg})
      for (const unsigned int cells : {4, 16})
        EXPECT_LE(count_stiff_iterations(stiff_scheme(method, 2, 1000), cells),
                  1.3 * count_stiff_iterations(stiff_scheme(method, 2, 10), cells));
  }
} // namespace DGDissipation::internal
