#include <deal.II/base/function_parser.h>

#include <gtest/gtest.h>

#include "dissipation/nodal_postprocessor.h"
#include "flow/nodal_fields.h"
#include "system_fixture.h"

namespace
{
  using namespace dealii;
  using namespace DGDissipation::internal;
  using namespace DGDissipation::internal::system_tests;

  /// The general system against that of a box, mapped or not.
  template <int dim>
  void
  compare_with_box_system(const MeshSettings &settings, const SchemeSettings &scheme)
  {
    SCOPED_TRACE(testing::Message()
                 << dim << "D, " << (scheme.method == Method::dg ? "dg" : "hdiv-hdg") << ", degree "
                 << scheme.degree << ", cells " << testing::PrintToString(settings.cells));
    Fixture<dim> general(settings, scheme);
    const auto   box = make_fast_system(general.discretization);

    general.system->set_time(0);
    box->set_time(0);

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

    Field u(force), box_u = to_box(force), constrained(force);
    general.system->constrain(u);
    box->constrain(box_u);
    box->to_nodal(constrained, box_u);
    constrained -= u;
    EXPECT_LE(general.norm(constrained), 1e-10 * general.norm(force) + 1e-13);
    box_u = to_box(u);
    EXPECT_NEAR(box->inner_product(box_u, box_u) / general.system->inner_product(u, u), 1, 1e-12);

    const FullSplit split =
      NodalPostprocessor<dim>(general.discretization.form(), DGDissipation::LiftingSpace::gradient)
        .compute(u);
    const ViscousSplit box_split = box->split_viscous_term(box_u).value();

    // A soft mode may have 1e-13 of the energy of its terms, so its gradient loses six digits.
    const bool   has_soft_modes = scheme.method == Method::hdiv_hdg && !settings.is_box();
    const double round_off =
      (has_soft_modes ? 1e-10 : 1e-11) * (split.physical + split.numerical) + 1e-13;
    EXPECT_NEAR(box_split.physical, split.physical, round_off);
    EXPECT_NEAR(box_split.numerical, split.numerical, round_off);
    EXPECT_NEAR(box_split.physical_broken, split.physical_broken, round_off);
    EXPECT_NEAR(box_split.curl_squared, split.curl_squared, round_off);
    EXPECT_NEAR(box_split.divergence_squared, split.divergence_squared, round_off);

    const std::vector<double> physical =
      in_nodal_order(general.discretization.dofs(), split.physical_per_cell);
    const std::vector<double> numerical =
      in_nodal_order(general.discretization.dofs(), split.numerical_per_cell);
    for (std::size_t cell = 0; cell < physical.size(); ++cell)
      {
        EXPECT_NEAR(box_split.physical_by_cell.at(cell), physical[cell], round_off);
        EXPECT_NEAR(box_split.numerical_by_cell.at(cell), numerical[cell], round_off);
      }

    Field           result(u), box_result(box_u);
    const LossRates rates     = general.system->evaluate_with_rates(result, u, 0);
    const LossRates box_rates = box->evaluate_with_rates(box_result, box_u, 0);

    if (settings.is_box())
      {
        EXPECT_EQ(box_rates.split.value().numerical_by_cell, box_split.numerical_by_cell);
      }

    // For hdiv-hdg a plain box looks at fewer points. time_stepper_test.cc checks its estimate.
    const double radius = general.system->spectral_radii(u).convective;
    if (scheme.method == Method::dg || !settings.is_box())
      {
        EXPECT_NEAR(box->spectral_radii(box_u).convective, radius, 1e-12 * radius);
      }

    // The sum of the single terms is what the stages apply at once.
    Field sum(u);
    general.system->apply(sum, u, -1 * general.system->terms.all);
    expect_equal("sum of the general terms", sum, to_box(result));
    expect_equal("sum of the box terms", sum, box_result);
    box->apply(box_result, box_u, -1 * box->terms.all);
    expect_equal("sum", sum, box_result);
    Field            advanced(box_u);
    const EnergyFlow flow = box->perform_stage(advanced, box_result, 0, 0, 1);
    expect_equal("stage", sum, box_result);

    const double noise = 1e-10 * general.norm(u) * general.norm(sum) + 1e-13;
    EXPECT_NEAR(box_rates.boundary_power, rates.boundary_power, noise);
    EXPECT_NEAR(flow.input, rates.boundary_power, noise);
    EXPECT_NEAR(flow.net_loss, rates.total, noise);

    double weight = -1.5;
    for (const TermDefinition &definition : term_definitions)
      if (const Term term = definition.term; general.system->terms.all[term] != 0)
        {
          const double intake = general.system->apply(result, u, weight * Terms{term});
          box->apply(box_result, box_u, weight * Terms{term});
          expect_equal(definition.column, result, box_result);

          const double power     = general.system->inner_product(u, result) + intake;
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
        cavity.ends[1]      = BoundaryKind::free_slip;
        compare_with_box_system<3>(cavity, scheme(2, 0));
      }
  }

  TEST(GeneralSystem, EqualsTheBoxSystemWithEveryBoundary)
  {
    for (const Method method : {Method::dg, Method::hdiv_hdg})
      {
        const auto scheme = [&](const unsigned int degree, const std::size_t model) {
          return with_model(full_scheme(method, degree), model);
        };
        const MeshSettings even   = uneven_box({{3, 4, 2}}, {{true, true, true}});
        const MeshSettings uneven = graded(even, {{1.2, 0.7, 0}});
        compare_with_box_system<2>(with_sides(even, "vo"), scheme(2, 0));
        compare_with_box_system<2>(with_sides(even, "oovf"), scheme(1, 2));
        compare_with_box_system<2>(with_sides(uneven, "ovnf"), scheme(3, 1));
        compare_with_box_system<2>(with_sides(uneven, "fnnf"), scheme(2, 2));
        compare_with_box_system<3>(with_sides(even, "vo..nv"), scheme(2, 1));
        compare_with_box_system<3>(with_sides(uneven, "nvfovn"), scheme(1, 0));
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

  TEST(GeneralSystem, EqualsTheDeformedSystem)
  {
    for (const Method method : {Method::dg, Method::hdiv_hdg})
      {
        compare_with_box_system<2>(deformed(uneven_box({{3, 4}}, {{true, true}}), 0.08),
                                   full_scheme(method, 2));
        compare_with_box_system<2>(deformed(uneven_box({{5, 2}}, {{false, true}}), -0.05),
                                   full_scheme(method, 1));
        compare_with_box_system<3>(deformed(uneven_box({{2, 3, 3}}, {{true, false, true}}), 0.05),
                                   full_scheme(method, 2));
        compare_with_box_system<3>(
          deformed(graded(uneven_box({{3, 3, 2}}, {{false, true, false}}), {{1, 0.6, 0}}), 0.04),
          full_scheme(method, 1));
      }
  }

  TEST(GeneralSystem, EqualsTheMappedSystemWithEveryTermAndBoundary)
  {
    for (const Method method : {Method::dg, Method::hdiv_hdg})
      {
        const auto scheme = [&](const unsigned int degree, const std::size_t model) {
          return with_model(full_scheme(method, degree), model);
        };
        const MeshSettings box = uneven_box({{3, 4, 3}}, {{true, true, true}});
        compare_with_box_system<3>(twisted(box), scheme(1, 3));
        compare_with_box_system<3>(twisted(with_sides(box, "vo..fn")), scheme(2, 1));
        compare_with_box_system<2>(twisted(with_sides(graded(box, {{1.2, 0.7, 0}}), "ovnf")),
                                   scheme(3, 2));
        compare_with_box_system<2>(ring(with_sides(box, "vo")), scheme(4, 3));
        compare_with_box_system<3>(
          ring(with_sides(uneven_box({{2, 5, 1}}, {{true, true, true}}), "nf")), scheme(2, 0));
      }
  }

  TEST(GeneralSystemDegrees, EqualTheDeformedSystem)
  {
    for (const Method method : {Method::dg, Method::hdiv_hdg})
      for (unsigned int k = 1; k <= SchemeSettings::max_degree; ++k)
        {
          compare_with_box_system<2>(deformed(uneven_box({{3, 2}}, {{true, k % 3 != 0}}), 0.05),
                                     full_scheme(method, k));
          compare_with_box_system<3>(
            deformed(uneven_box({{1, 2, 1}}, {{k % 3 != 1, true, true}}), 0.02),
            full_scheme(method, k));
        }
  }
} // namespace
