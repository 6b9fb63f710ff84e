#include "flow/general/general_system.h"

#include <deal.II/base/function_parser.h>

#include <gtest/gtest.h>

#include <random>

#include "base/errors.h"
#include "dense_projection.h"
#include "dissipation/nodal_postprocessor.h"
#include "flow/box/box_system.h"
#include "flow/eddy_viscosity.h"
#include "flow/low_storage_runge_kutta.h"
#include "mesh_file.h"

namespace
{
  using namespace dealii;
  using namespace DGDissipation::internal;
  using DGDissipation::test_meshes::MeshFile;
  using DGDissipation::test_meshes::TestMesh;

  using Field = LinearAlgebra::distributed::Vector<double>;

  /// With every term switched on that the method has.
  SchemeSettings
  full_scheme(const Method method, const unsigned int degree)
  {
    SchemeSettings scheme;
    scheme.method         = method;
    scheme.degree         = degree;
    scheme.viscosity      = 0.3;
    scheme.penalty_factor = 1.25;
    scheme.upwind_factor  = degree % 2 == 0 ? 0.7 : 0;
    if (method == Method::dg)
      {
        scheme.divergence_penalty  = 1.5;
        scheme.normal_jump_penalty = 0.6;
      }
    return scheme;
  }

  MeshSettings
  uneven_box(const std::array<unsigned int, 3> &cells, const std::array<bool, 3> &periodic)
  {
    MeshSettings settings;
    settings.cells   = cells;
    settings.lengths = {{2, 1.5, 3.5}};
    for (unsigned int d = 0; d < 3; ++d)
      settings.ends[d] = periodic[d] ? Axis::Ends::periodic : Axis::Ends::free_slip;
    return settings;
  }

  /// With no-slip walls in place of the free-slip ones.
  MeshSettings
  graded(MeshSettings settings, const std::array<double, 3> &stretching)
  {
    std::replace(
      settings.ends.begin(), settings.ends.end(), Axis::Ends::free_slip, Axis::Ends::no_slip);
    settings.stretching = stretching;
    return settings;
  }

  SchemeSettings
  with_model(SchemeSettings scheme, const std::size_t index)
  {
    scheme.model          = index % std::tuple_size_v<EddyViscosity::Models>;
    scheme.model_constant = 0.4;
    return scheme;
  }

  MeshSettings
  deformed_cube(const unsigned int n)
  {
    MeshSettings settings;
    settings.cells.fill(n);
    settings.deformation = 0.05;
    return settings;
  }

  template <int dim>
  struct Fixture
  {
    Fixture(const MeshSettings &settings, const SchemeSettings &scheme)
      : mesh(settings, scheme.velocity_degree(), MPI_COMM_WORLD)
      , discretization(mesh, scheme, true)
      , system(make_general_system(discretization, &control))
    {}

    Field
    noise()
    {
      Field u;
      system->initialize_vector(u);
      for (double &value : u)
        value = std::uniform_real_distribution<double>(-1, 1)(random);
      return u;
    }

    Field
    projected(Field u) const
    {
      system->project(u);
      return u;
    }

    /// P M^-1 (the terms).
    Field
    slope(const Field &u, const Terms &terms) const
    {
      Field result(u);
      system->apply(result, u, terms);
      return projected(result);
    }

    double
    norm(const Field &u) const
    {
      return std::sqrt(system->inner_product(u, u));
    }

    Mesh<dim>                        mesh;
    Discretization<dim>              discretization;
    IterationControl                 control;
    std::unique_ptr<FlowSystem<dim>> system;
    std::mt19937                     random{Utilities::MPI::this_mpi_process(MPI_COMM_WORLD)};
  };

  /**
   * One system is modal and direct, the other nodal and iterative. They share one kernel: for
   * hdiv-hdg the general projection calls that of the box, which has a test of its own below.
   */
  template <int dim>
  void
  compare_with_box_system(const MeshSettings &settings, const SchemeSettings &scheme)
  {
    SCOPED_TRACE(testing::Message()
                 << dim << "D, " << (scheme.method == Method::dg ? "dg" : "hdiv-hdg") << ", degree "
                 << scheme.degree << ", cells " << testing::PrintToString(settings.cells));
    Fixture<dim> general(settings, scheme);
    const auto   box =
      make_box_system(general.mesh, general.discretization.space.dof_handler, scheme);

    const auto to_box = [&](const Field &nodal) {
      Field field;
      box->initialize_vector(field);
      box->from_nodal(field, nodal);
      return field;
    };
    const auto expect_equal = [&](const char *name, const Field &unprojected, Field box_field) {
      Field difference(unprojected);
      box->project(box_field);
      box->to_nodal(difference, box_field);
      difference -= general.projected(unprojected);
      EXPECT_LE(general.norm(difference), 1e-10 * general.norm(unprojected) + 1e-13) << name;
    };

    const Field force = general.noise();
    expect_equal("projection", force, to_box(force));

    Field pressure(force), box_pressure(force);
    general.system->compute_pressure(pressure, force);
    box->compute_pressure(box_pressure, to_box(force));
    pressure -= box_pressure;
    EXPECT_LE(pressure.l2_norm(), 1e-8 * box_pressure.l2_norm() + 1e-13);

    const Field u     = general.projected(force);
    const Field box_u = to_box(u);
    EXPECT_NEAR(box->inner_product(box_u, box_u) / general.system->inner_product(u, u), 1, 1e-12);

    const NodalDissipation split =
      NodalPostprocessor<dim>(general.discretization.form, DGDissipation::LiftingSpace::gradient)
        .compute(u);
    const ViscousSplit box_split = box->split_viscous_term(box_u).value();
    const double       round_off = 1e-11 * (split.physical + split.numerical) + 1e-13;
    EXPECT_NEAR(box_split.physical, split.physical, round_off);
    EXPECT_NEAR(box_split.numerical, split.numerical, round_off);
    EXPECT_NEAR(box_split.physical_broken, split.physical_broken, round_off);
    EXPECT_NEAR(box_split.curl_squared, split.curl_squared, round_off);
    EXPECT_NEAR(box_split.divergence_squared, split.divergence_squared, round_off);

    Field           result(u), box_result(box_u);
    const LossRates rates     = general.system->evaluate_with_rates(result, u, 0);
    const LossRates box_rates = box->evaluate_with_rates(box_result, box_u, 0);

    // The sum of the single terms is what the stages apply at once.
    Field sum(u);
    general.system->apply(sum, u, -1 * general.system->terms.all);
    expect_equal("sum of the general terms", sum, to_box(result));
    expect_equal("sum of the box terms", sum, box_result);
    box->apply(box_result, box_u, -1 * box->terms.all);
    expect_equal("sum", sum, box_result);

    double weight = -1.5;
    for (const TermDefinition &definition : term_definitions)
      if (const Term term = definition.term; general.system->terms.all[term] != 0)
        {
          general.system->apply(result, u, weight * Terms{term});
          box->apply(box_result, box_u, weight * Terms{term});
          expect_equal(definition.column, result, box_result);

          const double power     = general.system->inner_product(u, result);
          const double tolerance = 1e-10 * general.norm(u) * general.norm(result) + 1e-13;
          EXPECT_NEAR(weight * rates.by_term[term], power, tolerance) << definition.column;
          EXPECT_NEAR(weight * box_rates.by_term[term], power, tolerance) << definition.column;
          weight += 1.75;
        }

    const FunctionParser<dim> function(dim == 2 ? "sin(3*y+x); exp(x*y/3)" :
                                                  "sin(3*y+x); exp(x*z/5); cos(z-2*x)");
    general.system->project_function(result, function);
    box->project_function(box_result, function);
    expect_equal("function", result, box_result);
  }

  TEST(GeneralSystem, EqualsTheBoxSystem)
  {
    for (const Method method : {Method::dg, Method::hdiv_hdg})
      {
        compare_with_box_system<2>(uneven_box({{3, 4}}, {{true, true}}), full_scheme(method, 2));
        compare_with_box_system<2>(uneven_box({{5, 2}}, {{false, true}}), full_scheme(method, 1));
        compare_with_box_system<3>(uneven_box({{2, 3, 2}}, {{true, false, true}}),
                                   full_scheme(method, 2));
        compare_with_box_system<3>(uneven_box({{1, 1, 1}}, {{true, true, false}}),
                                   full_scheme(method, 3));
      }
  }

  TEST(GeneralSystem, EqualsTheBoxSystemOnGradedAxesAndWithModels)
  {
    for (const Method method : {Method::dg, Method::hdiv_hdg})
      {
        const auto scheme = [&](const unsigned int degree, const std::size_t model) {
          return with_model(full_scheme(method, degree), model);
        };
        compare_with_box_system<2>(graded(uneven_box({{5, 3}}, {{false, true}}), {{1.5}}),
                                   scheme(3, 0));
        compare_with_box_system<2>(graded(uneven_box({{3, 4}}, {{true, false}}), {{0.7, 1.2}}),
                                   scheme(2, 1));
        compare_with_box_system<3>(
          graded(uneven_box({{2, 4, 3}}, {{true, false, true}}), {{0, 1.8}}), scheme(2, 2));
        compare_with_box_system<3>(
          graded(uneven_box({{3, 2, 3}}, {{false, false, true}}), {{1, 0, 1.3}}), scheme(1, 1));

        MeshSettings cavity = graded(uneven_box({{3, 3, 3}}, {}), {{1, 0.5, 1.5}});
        cavity.ends[1]      = Axis::Ends::free_slip;
        compare_with_box_system<3>(cavity, scheme(2, 0));
      }
  }

  TEST(GeneralSystemDegrees, EqualTheBoxSystem)
  {
    for (const Method method : {Method::dg, Method::hdiv_hdg})
      for (unsigned int k = 1; k <= SchemeSettings::max_degree; ++k)
        {
          const SchemeSettings scheme = with_model(full_scheme(method, k), k);
          compare_with_box_system<2>(uneven_box({{3, 2}}, {{true, k % 3 != 0}}), scheme);
          compare_with_box_system<2>(uneven_box({{1, 1}}, {{true, true}}), scheme);
          compare_with_box_system<3>(uneven_box({{1, 2, 1}}, {{k % 3 != 1, true, true}}), scheme);
        }
  }

  template <int dim>
  void
  compare_with_dense_projection(const MeshSettings &settings, const unsigned int degree)
  {
    Fixture<dim> fixture(settings, full_scheme(Method::hdiv_hdg, degree));
    const Field  force = fixture.noise();
    Field        difference =
      DGDissipation::Testing::project_densely(fixture.discretization.space.dof_handler, force);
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

  TEST(GeneralSystem, UnconvergedProjectionIsAnError)
  {
    for (const Method method : {Method::dg, Method::hdiv_hdg})
      {
        Fixture<2> fixture(deformed_cube(4), full_scheme(method, 2));
        fixture.control.max_iterations = 3;
        EXPECT_THROW(fixture.projected(fixture.noise()), RunError);
      }
  }

  TEST(GeneralSystem, InexactStagesLeaveNoDivergenceAndFollowTheStep)
  {
    using Scheme = LowStorageScheme;
    for (const Method method : {Method::dg, Method::hdiv_hdg})
      for (const double share : {1., 0.1})
        {
          Fixture<2>              fixture(deformed_cube(4), full_scheme(method, 3));
          FlowSystem<2>          &system = *fixture.system;
          LowStorageRungeKutta<2> stepper(system);

          Field u = fixture.projected(fixture.noise()), exact = u, slope = u, derivative = u;
          system.update_coefficients(u, 0);
          const double step = share * stepper.stable_step(system.spectral_radii(u), false);
          for (unsigned int i = 0; i < Scheme::n_stages; ++i)
            {
              system.evaluate(derivative, exact, 0);
              slope.sadd(Scheme::a[i], 1, derivative);
              exact.add(Scheme::b[i] * step, slope);
            }

          stepper.step(u, 0, step, std::nullopt);
          const double norm = fixture.norm(u);
          EXPECT_LT(fixture.norm(fixture.projected(u) -= u), 1e-10 * norm);
          EXPECT_LT(fixture.norm(exact -= u), 1e-5 * std::pow(share, 5) * norm);
        }
  }

  TEST(GeneralSystem, FieldThatIsNotFiniteShowsInTheRadii)
  {
    for (const Method method : {Method::dg, Method::hdiv_hdg})
      {
        Fixture<2> fixture(deformed_cube(4), full_scheme(method, 1));
        Field      u = fixture.noise();
        if (u.in_local_range(0))
          u[0] = std::numeric_limits<double>::quiet_NaN();
        EXPECT_FALSE(
          std::isfinite(fixture.system->spectral_radii(fixture.projected(u)).convective));
      }
  }

  TEST(GeneralSystemDegrees, StiffRadiusIsAnUpperBound)
  {
    for (const Method method : {Method::dg, Method::hdiv_hdg})
      for (const unsigned int degree : {1, 4})
        {
          Fixture<2> fixture(deformed_cube(3), full_scheme(method, degree));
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
    for (const Method method : {Method::dg, Method::hdiv_hdg})
      {
        Fixture<2>  fixture(deformed_cube(4), full_scheme(method, 3));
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
  count_iterations(const MeshSettings &settings, const Method method, const unsigned int degree)
  {
    SchemeSettings scheme;
    scheme.method    = method;
    scheme.degree    = degree;
    scheme.viscosity = 0;

    Fixture<3> fixture(settings, scheme);
    fixture.projected(fixture.noise());
    return fixture.control.last_n_iterations;
  }

  void
  expect_slow_growth(const char *name, const unsigned int coarse, const unsigned int fine)
  {
    std::cout << name << ": " << coarse << " iterations on 4^3 cells, " << fine << " on 16^3\n";
    EXPECT_GT(coarse, 0U);
    EXPECT_LE(fine, 1.3 * coarse);
  }

  TEST(ProjectionIterations, HardlyGrowOnDeformedBoxes)
  {
    for (const auto &[name, method] : {std::pair("dg", Method::dg), {"hdiv-hdg", Method::hdiv_hdg}})
      expect_slow_growth(name,
                         count_iterations(deformed_cube(4), method, 2),
                         count_iterations(deformed_cube(16), method, 2));
  }

  TEST(ProjectionIterations, HardlyGrowWithAFileAndHangingNodes)
  {
    const auto count = [](const unsigned int n) {
      const MeshFile file(TestMesh::lattice(3, n).rotate_cells().text());
      MeshSettings   settings;
      settings.file              = file.name;
      settings.local_refinements = 1;
      settings.refinement_region = "pi / 2 - max(x, y)";
      return count_iterations(settings, Method::dg, 2);
    };
    expect_slow_growth("dg", count(4), count(16));
  }
} // namespace
