#include <gtest/gtest.h>

#include "base/errors.h"
#include "dense_projection.h"
#include "flow/general/general_system.h"
#include "flow/time/low_storage_runge_kutta.h"
#include "mesh_file.h"
#include "system_fixture.h"

namespace
{
  using namespace dealii;
  using namespace DGDissipation::internal;
  using DGDissipation::test_meshes::MeshFile;
  using DGDissipation::test_meshes::TestMesh;
  using namespace DGDissipation::internal::system_tests;

  /// Each method, on the general system and on that of the deformed box.
  constexpr std::array<std::pair<Method, bool>, 4> iterative_systems{
    {{Method::dg, false}, {Method::dg, true}, {Method::hdiv_hdg, false}, {Method::hdiv_hdg, true}}};

  template <int dim>
  void
  compare_with_dense_projection(const MeshSettings &settings, const unsigned int degree)
  {
    Fixture<dim> fixture(settings, full_scheme(Method::hdiv_hdg, degree));
    const Field  force = fixture.noise();
    Field        difference =
      DGDissipation::Testing::project_densely(fixture.discretization.dofs(), force);
    EXPECT_GT(fixture.norm(difference), 0.1 * fixture.norm(force));
    difference -= fixture.projected(force);
    EXPECT_LT(fixture.norm(difference), 1e-10 * fixture.norm(force))
      << dim << "D, degree " << degree;
  }

  TEST(GeneralSystemDegrees, HdgProjectionEqualsItsDefinition)
  {
    compare_with_dense_projection<2>(uneven_box({{3, 4}}, {{true, true}}), 2);
    compare_with_dense_projection<2>(uneven_box({{2, 3}}, {{false, true}}), 5);
    compare_with_dense_projection<3>(uneven_box({{2, 3, 2}}, {{true, true, false}}), 1);
    compare_with_dense_projection<3>(uneven_box({{1, 2, 1}}, {{true, false, true}}), 3);
    compare_with_dense_projection<2>(graded(uneven_box({{3, 4}}, {{true, false}}), {{0.7, 1.5}}),
                                     2);
    compare_with_dense_projection<3>(
      graded(uneven_box({{2, 3, 2}}, {{true, false, true}}), {{0, 1.5}}), 1);
  }

  TEST(GeneralSystem, ProjectionOnCurvedCellsIsOrthogonal)
  {
    for (const Method method : {Method::dg, Method::hdiv_hdg})
      {
        Fixture<2>  fixture(deformed_cube(4), full_scheme(method, 3));
        const Field f = fixture.noise(), u = fixture.projected(f);
        const Field v = fixture.projected(fixture.noise());

        Field removed(f), change = fixture.projected(u);
        removed -= u;
        change -= u;
        EXPECT_GT(fixture.norm(removed), 0.3 * fixture.norm(f));
        EXPECT_LT(fixture.norm(change), 1e-10 * fixture.norm(u));
        EXPECT_NEAR(fixture.system->inner_product(removed, v), 0, 1e-10 * fixture.norm(f));
      }
  }

  TEST(GeneralSystem, PressureInAPlaneIsFactoredWhileItIsSmall)
  {
    for (const auto &[n_cells, is_factored] : {std::pair{1U, true}, {6U, true}, {24U, false}})
      {
        Fixture<2>  fixture(uneven_box({{n_cells, n_cells}}, {{true, false}}),
                           full_scheme(Method::dg, 3));
        const Field f = fixture.noise(), u = fixture.projected(f);
        EXPECT_EQ(fixture.control.last_n_iterations <= 2, is_factored) << n_cells;
        EXPECT_LT(fixture.norm(u), 0.95 * fixture.norm(f));
        EXPECT_NEAR(
          fixture.system->inner_product(f, u) / fixture.system->inner_product(u, u), 1, 1e-10);
        EXPECT_LT(fixture.norm(fixture.projected(u) -= u), 1e-10 * fixture.norm(u));
      }
  }

  TEST(GeneralSystem, UnconvergedProjectionIsAnError)
  {
    for (const auto &[method, is_fast] : iterative_systems)
      {
        Fixture<3> fixture(deformed_cube(3), full_scheme(method, 2), is_fast);
        fixture.control.max_iterations = 3;
        EXPECT_THROW(fixture.projected(fixture.noise()), RunError);
      }
  }

  TEST(GeneralSystem, InexactStagesLeaveNoDivergenceAndFollowTheStep)
  {
    const LowStorageScheme &scheme = low_storage_schemes[0];
    for (const auto &[method, is_fast] : iterative_systems)
      for (const double share : {1., 0.1})
        {
          Fixture<2>              fixture(deformed_cube(4), full_scheme(method, 3), is_fast);
          FlowSystem<2>          &system = *fixture.system;
          LowStorageRungeKutta<2> stepper(system);

          Field u = fixture.projected(fixture.noise()), exact = u, slope = u, derivative = u;
          system.update_coefficients(u, 0);
          const double step = share * stepper.stable_step(system.spectral_radii(u));
          for (unsigned int i = 0; i < scheme.n_stages; ++i)
            {
              system.evaluate(derivative, exact, 0);
              slope.sadd(scheme.a[i], 1, derivative);
              exact.add(scheme.b[i] * step, slope);
            }

          stepper.step(u, 0, step, std::nullopt);
          const double norm = fixture.norm(u);
          EXPECT_LT(fixture.norm(fixture.projected(u) -= u), 1e-10 * norm);
          EXPECT_LT(fixture.norm(exact -= u), 1e-5 * std::pow(share, 5) * norm);
        }
  }

  TEST(GeneralSystem, FieldThatIsNotFiniteShowsInTheRadii)
  {
    for (const auto &[method, is_fast] : iterative_systems)
      {
        Fixture<2> fixture(deformed_cube(4), full_scheme(method, 1), is_fast);
        Field      u = fixture.noise();
        if (u.in_local_range(0))
          u[0] = std::numeric_limits<double>::quiet_NaN();
        EXPECT_FALSE(
          std::isfinite(fixture.system->spectral_radii(fixture.projected(u)).convective));
      }
  }

  TEST(GeneralSystemDegrees, StiffRadiusIsAnUpperBound)
  {
    for (const auto &[method, is_fast] : iterative_systems)
      for (const unsigned int degree : {1, 4})
        {
          Fixture<2> fixture(deformed_cube(3), full_scheme(method, degree), is_fast);
          Field      u = fixture.projected(fixture.noise());
          fixture.system->update_coefficients(u, 0);
          const double estimate = fixture.system->spectral_radii(u).stiff;

          // The power iteration approaches the radius from below.
          for (unsigned int i = 0; i < 60; ++i)
            {
              u /= fixture.norm(u);
              u = fixture.slope(u, fixture.system->terms.stiff);
            }
          EXPECT_GT(estimate, fixture.norm(u));
          EXPECT_LT(estimate, 2 * fixture.norm(u));
        }
  }

  TEST(GeneralSystem, PreconditionerIsSymmetricAndTamesTheStiffTerms)
  {
    for (const auto &[method, is_fast] : iterative_systems)
      {
        Fixture<2>  fixture(deformed_cube(4), full_scheme(method, 3), is_fast);
        const auto &system = *fixture.system;
        const Field u      = fixture.projected(fixture.noise());
        const Field v      = fixture.projected(fixture.noise());
        fixture.system->update_coefficients(u, 0);
        const double factor = 1000 / system.spectral_radii(u).stiff;

        const auto preconditioned = [&](Field field) {
          system.precondition_stiff_terms(field, factor);
          return field;
        };
        EXPECT_NEAR(system.inner_product(preconditioned(u), v),
                    system.inner_product(u, preconditioned(v)),
                    1e-10 * fixture.norm(u) * fixture.norm(v));

        // Without a preconditioner, the matrix would amplify noise some hundred times.
        Field image(u);
        image.add(factor, fixture.slope(u, fixture.system->terms.stiff));
        EXPECT_GT(fixture.norm(image), 100 * fixture.norm(u));
        EXPECT_NEAR(fixture.norm(preconditioned(image)) / fixture.norm(u), 1.5, 1);
      }
  }

  unsigned int
  count_iterations(const MeshSettings &settings,
                   const Method        method,
                   const unsigned int  degree,
                   const bool          is_fast = false)
  {
    SchemeSettings scheme;
    scheme.method    = method;
    scheme.degree    = degree;
    scheme.viscosity = 0;

    Fixture<3> fixture(settings, scheme, is_fast);
    fixture.projected(fixture.noise());
    return fixture.control.last_n_iterations;
  }

  void
  expect_slow_growth(const std::string &name, const unsigned int coarse, const unsigned int fine)
  {
    std::cout << name << ": " << coarse << " iterations on the coarse mesh, " << fine
              << " on the fine one\n";
    EXPECT_GT(coarse, 0U);
    EXPECT_LE(fine, 1.3 * coarse);
  }

  TEST(ProjectionIterations, HardlyGrowOnDeformedBoxes)
  {
    for (const auto &[method, is_fast] : iterative_systems)
      expect_slow_growth(std::string(method == Method::dg ? "dg" : "hdiv-hdg") +
                           (is_fast ? ", mapped system" : ", general system"),
                         count_iterations(deformed_cube(4), method, 2, is_fast),
                         count_iterations(deformed_cube(16), method, 2, is_fast));
  }

  TEST(ProjectionIterations, HardlyGrowForHdgOnAnUnstructuredMesh)
  {
    const auto count = [](const unsigned int n) {
      const MeshFile file(TestMesh::unstructured(3, n).rotate_cells().text());
      MeshSettings   settings;
      settings.file = file.name;
      return count_iterations(settings, Method::hdiv_hdg, 2);
    };
    expect_slow_growth("hdiv-hdg", count(2), count(6));
  }

  TEST(ProjectionIterations, HardlyGrowWithAFileAndHangingNodes)
  {
    const auto count = [](const unsigned int n) {
      const MeshFile file(TestMesh::lattice(3, n).rotate_cells().text());
      MeshSettings   settings;
      settings.file              = file.name;
      settings.local_refinements = 1;
      settings.refinement_region = [](const auto &x) {
        return dealii::numbers::PI / 2 - std::max(x[0], x[1]);
      };
      return count_iterations(settings, Method::dg, 2);
    };
    expect_slow_growth("dg", count(4), count(16));
  }
} // namespace
