#include <deal.II/base/function.h>

#include <numeric>

#include "shuffled_host.h"

namespace DGDissipation::Testing
{
  class BudgetProfiles : public BudgetTest
  {
  protected:
    double
    mean_of(const std::string &name) const
    {
      const CsvTable            table   = table_of("statistics.csv");
      const std::vector<double> weights = table.column("weight");
      return std::inner_product(weights.begin(), weights.end(), table.column(name).begin(), 0.);
    }

    double
    figure(const std::string &name) const
    {
      return summary().get<double>("statistics." + name + ".value");
    }

    template <int dim>
    void
    check_rough_profiles(Stress stress, bool has_variable_viscosity);
  };


  template <int dim>
  void
  BudgetProfiles::check_rough_profiles(const Stress stress, const bool has_variable_viscosity)
  {
    ShuffledHost<dim> host(sample_box<dim>(false));
    host.form.stress = stress;
    if (has_variable_viscosity)
      host.form.variable_viscosity = [](const auto &p) {
        return 2 + p.position[0];
      };
    EnergyBudget<dim> budget = host.budget(folder);
    budget.add_term("upwind", upwind_loss<dim>());
    budget.add_term("drag", host.constant_term(rough_field<dim>(9)));
    budget.average_from(0.5);
    for (const double time : {0, 1, 2})
      budget.record(time, host.vector_of(rough_field<dim>(time)));

    const CsvTable table = table_of("statistics.csv");
    ASSERT_EQ(table.rows.size(), 3 * 5U);
    for (std::size_t i = 0; i < table.rows.size(); ++i)
      {
        const double   y = table.column("y")[i];
        Tensor<1, dim> mean;
        double         product = 0;
        for (const auto &place : host.box.places())
          for (unsigned int time = 1; time <= 2 && place[1] == i / 5; ++time)
            host.box.integrate(
              place,
              3,
              [&](const Point<dim> &x, const double area) {
                const Tensor<1, dim> u      = rough_field<dim>(time)(place, x);
                const double         weight = area / 2 / (host.box.volume() / 1.5);
                mean += weight * u;
                product += weight * u[0] * u[1];
              },
              1,
              y);
        EXPECT_NEAR(table.column("wall_distance")[i], std::min(y - 0.25, 1.75 - y), 1e-14);
        EXPECT_NEAR(table.column("u")[i], mean[0], 1e-12);
        EXPECT_NEAR(table.column(dim == 2 ? "v" : "w")[i], mean[dim - 1], 1e-12);
        EXPECT_NEAR(table.column("uv")[i], product - mean[0] * mean[1], 1e-12);
      }

    const CsvTable rows      = table_of("dissipation.csv");
    const auto     over_time = [&](const char *name) {
      return (rows.column(name)[1] + rows.column(name)[2]) / 2;
    };
    for (const char *const name : {"physical", "numerical", "upwind"})
      EXPECT_NEAR(mean_of(name), over_time(name), 1e-11) << name;

    // A term without a place is part of what the profiles leave out.
    const double all = over_time("physical") + over_time("numerical_total");
    EXPECT_FALSE(table.has("drag"));
    EXPECT_NEAR(figure("share_upwind") * all, over_time("upwind"), 1e-11);
    EXPECT_NEAR(
      figure("share_without_place") * all, over_time("drag") + over_time("remainder"), 1e-11);
  }

  TEST_F(BudgetProfiles, AreTheMeansOverPlanesAndTime)
  {
    check_rough_profiles<2>(Stress::deviatoric, false);
    check_rough_profiles<2>(Stress::gradient, true);
    check_rough_profiles<3>(Stress::symmetric, false);
  }


  // The flow a (1 - s^2) along z, where s runs from -1 to 1 between the walls, has the wall shear
  // 2 a / delta. The amplitudes are 1 to 8, with the mean 4.5 and the variance 5.25.
  TEST_F(BudgetProfiles, ALaminarChannelHasItsWallUnitsAndErrors)
  {
    Box<3> box      = sample_box<3>(false);
    box.vertices[1] = {0.25, 0.5, 1.5, 1.75};
    ShuffledHost<3>  host(box);
    const HostVector parabola = host.vector_of([](const auto &, const Point<3> &x) {
      return Point<3>(0, 0, 1 - std::pow((x[1] - 1) / 0.75, 2));
    });
    for (const Scheme scheme : {Scheme::sip, Scheme::br2})
      {
        host.form.scheme       = scheme;
        EnergyBudget<3> budget = host.budget(folder);
        budget.average_from(0);
        HostVector u(parabola);
        for (unsigned int a = 1; a <= 8; ++a)
          {
            u.equ(a, parabola);
            budget.record(a, u);
          }

        const double u_tau = std::sqrt(host.viscosity * 2 * 4.5 / 0.75);
        EXPECT_EQ(summary().get<std::string>("statistics.streamwise_axis"), "z");
        EXPECT_NEAR(figure("bulk_velocity"), 4.5 * 2 / 3, 1e-12);
        EXPECT_NEAR(summary().get<double>("statistics.bulk_velocity.error"),
                    std::sqrt(5.25 / 7) * 2 / 3,
                    1e-12);
        EXPECT_NEAR(figure("re_tau"), u_tau * 0.75 / host.viscosity, 1e-8);
        EXPECT_NEAR(figure("centre_velocity_plus"), 4.5 / u_tau, 1e-8);
        EXPECT_NEAR(figure("peak_u_rms_plus"), std::sqrt(5.25) / u_tau, 1e-8);
        EXPECT_NEAR(
          mean_of("physical_fluctuation") / mean_of("physical_mean"), 5.25 / 4.5 / 4.5, 1e-10);
      }
  }


  TEST_F(BudgetProfiles, OnlyAPairOfWallsAtRestHasWallUnits)
  {
    const Functions::ConstantFunction<2> rest(0., 2), sliding(std::vector<double>{1, 0});
    for (const Function<2> *wall : std::array<const Function<2> *, 3>{{&rest, &sliding, nullptr}})
      {
        ShuffledHost<2> host(sample_box<2>(false));
        if (wall != nullptr)
          host.form.dirichlet_values[3] = wall;
        else
          host.form.boundaries[3] = BoundaryType::free_slip;
        EnergyBudget<2> budget = host.budget(folder);
        budget.average_from(0);
        budget.record(0, host.vector_of(rough_field<2>(0)));

        const CsvTable table = table_of("statistics.csv");
        EXPECT_EQ(summary().get_child("statistics").count("re_tau"), wall == &rest ? 1U : 0U);
        EXPECT_EQ(table.column("y_plus").back() > 0, wall == &rest);
        EXPECT_EQ(table.column("wall_distance").back() > 1, wall == nullptr);
      }
  }


  TEST_F(BudgetProfiles, WithoutAPeriodicAxisAreMeansOverTime)
  {
    Box<2> box         = sample_box<2>(false);
    box.is_periodic[0] = false;
    const ShuffledHost<2> host(box);
    EnergyBudget<2>       budget = host.budget(folder);
    budget.average_from(0);
    for (const double time : {0, 1})
      budget.record(time, host.vector_of(rough_field<2>(time)));

    const CsvTable table = table_of("statistics.csv");
    ASSERT_EQ(table.rows.size(), 12 * 9U);
    for (std::size_t i = 0; i < table.rows.size(); ++i)
      {
        const Point<2> x(table.column("x")[i], table.column("y")[i]);
        const double   first = rough_field<2>(0)(box.place_of(x), x)[0],
                     second  = rough_field<2>(1)(box.place_of(x), x)[0];
        EXPECT_NEAR(table.column("u")[i], (first + second) / 2, 1e-12);
        EXPECT_NEAR(table.column("uu")[i], std::pow(first - second, 2) / 4, 1e-12);
      }
  }
} // namespace DGDissipation::Testing
