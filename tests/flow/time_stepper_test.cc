#include <deal.II/fe/fe_dgq.h>

#include <gtest/gtest.h>

#include <complex>

#include "flow/box/axis_waves.h"
#include "flow/box/box_system.h"
#include "flow/energy_bound.h"
#include "flow/imex_runge_kutta.h"
#include "flow/low_storage_runge_kutta.h"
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
      settings.ends[1]       = is_channel ? Axis::Ends::no_slip : Axis::Ends::free_slip;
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
    error_of_driven_run(const unsigned int n_steps)
    {
      const auto damping = [](const double t) {
        return 1 + t * t;
      };
      ScalarSystem system(
        [&](const double t) { return 2 * std::cos(2 * t) + (1 + damping(t)) * std::sin(2 * t); },
        1,
        damping);
      Stepper stepper(system);

      ScalarSystem::VectorType u(1);
      u[0] = std::sin(1.);
      for (unsigned int i = 0; i < n_steps; ++i)
        {
          const double          time = 0.5 + 1. * i / n_steps;
          std::optional<double> rate;
          if (i % 2 == 1)
            rate = stepper.look_ahead(u, time).total;
          stepper.step(u, time, 1. / n_steps, rate);
        }
      return std::abs(u[0] - std::sin(3.));
    }

    template <typename Stepper>
    double
    order_of_driven_run()
    {
      return std::log2(error_of_driven_run<Stepper>(64) / error_of_driven_run<Stepper>(128));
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
          if (!bound.holds_after_step(u, stepper, i * step, step))
            return false;
        }
      EXPECT_NE(u[0], 0);
      return true;
    }
  } // namespace


  TEST(TimeSteppers, TheExplicitMethodIsStableInItsEllipse)
  {
    using Scheme      = LowStorageScheme;
    const auto growth = [](const Complex z) {
      Complex u = 1, slope = 0;
      for (unsigned int i = 0; i < Scheme::n_stages; ++i)
        {
          slope = Scheme::a[i] * slope + z * u;
          u += Scheme::b[i] * slope;
        }
      return u;
    };
    EXPECT_LE(largest_growth(growth, Scheme::imaginary_limit, Scheme::real_limit), 1 + 1e-12);
    EXPECT_GT(largest_growth(growth, 1.05 * Scheme::imaginary_limit, Scheme::real_limit), 1.01);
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
    EXPECT_NEAR(order_of_driven_run<LowStorageRungeKutta<2>>(), 4, 0.2);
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
