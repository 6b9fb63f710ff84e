#include <deal.II/base/function_parser.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q_cache.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/numerics/vector_tools_interpolate.h>

#include "shuffled_host.h"

namespace DGDissipation::Testing
{
  class BudgetOnMappedBoxes : public BudgetTest
  {
  protected:
    template <int dim>
    static HostVector
    interpolant(const Mapping<dim>    &mapping,
                const DoFHandler<dim> &dofs,
                const std::string     &expressions)
    {
      HostVector result(
        dofs.locally_owned_dofs(), DoFTools::extract_locally_relevant_dofs(dofs), MPI_COMM_WORLD);
      VectorTools::interpolate(mapping, dofs, FunctionParser<dim>(expressions), result);
      return result;
    }

    template <int dim>
    void
    check_bubble_under_an_arch();
  };


  // The lower wall is flat, with the shear x^2 - 0.09. The element holds the flow exactly.
  template <int dim>
  void
  BudgetOnMappedBoxes::check_bubble_under_an_arch()
  {
    ShuffledHost<dim> host(sample_box<dim>(false), FESystem<dim>(FE_DGQ<dim>(4), dim));
    host.form.boundaries[3] = BoundaryType::neumann;
    MappingQCache<dim> mapping(2);
    mapping.initialize(
      host.mapping,
      *host.mesh,
      [](const auto &, Point<dim> x) {
        x[1] += 0.2 * (x[1] - 0.25) * (1 - x[0] * x[0]);
        return x;
      },
      false);

    const FE_Q<dim> linear(1);
    DoFHandler<dim> pressure_dofs(*host.mesh);
    pressure_dofs.distribute_dofs(linear);
    const HostVector pressure = interpolant(mapping, pressure_dofs, "3*x");

    EnergyBudget<dim> budget(mapping, host.dofs, host.form, folder);
    budget.average_from(0);
    budget.average_pressure(pressure_dofs, pressure);
    expect_error<std::runtime_error>([&] { budget.set_stations({1.1}); }, {"x = 1.1", "outside"});
    budget.set_stations({-1, 0, 0.37, 1});
    budget.record(0,
                  interpolant(mapping,
                              host.dofs,
                              std::string("(y - 0.25)*(x^2 - 0.09); 0") +
                                (dim == 3 ? "; (y - 0.25)*(z - 0.3)" : "")));

    const CsvTable stations = table_of("stations.csv");
    ASSERT_EQ(stations.rows.size(), 4 * 3 * 5U);
    for (std::size_t i = 0; i < stations.rows.size(); ++i)
      {
        const double x = stations.column("station")[i], height = stations.column("y")[i] - 0.25;
        EXPECT_NEAR(stations.column("x")[i], x, 1e-12);
        EXPECT_NEAR(stations.column("wall_distance")[i], height, 1e-12);
        EXPECT_NEAR(stations.column("u")[i], height * (x * x - 0.09), 1e-11);
        EXPECT_NEAR(stations.column("w")[i], 0, 1e-12);
        EXPECT_NEAR(stations.column("ww")[i], dim == 3 ? 0.12 * height * height : 0, 1e-11);
        EXPECT_NEAR(stations.column("p")[i], 3 * x, 1e-11);
      }

    const CsvTable walls = table_of("walls.csv");
    ASSERT_EQ(walls.rows.size(), 4 * 5U);
    double area = 0;
    for (std::size_t i = 0; i < walls.rows.size(); ++i)
      {
        const double x = walls.column("x")[i];
        EXPECT_EQ(walls.column("boundary")[i], 2);
        EXPECT_NEAR(walls.column("friction_x")[i], host.viscosity * (x * x - 0.09), 1e-11);
        EXPECT_NEAR(walls.column("p")[i], 3 * x, 1e-11);
        area += walls.column("area")[i];
      }
    EXPECT_NEAR(area, dim == 3 ? 2.4 : 2, 1e-12);

    // The zeros lie on chords between points that are up to 0.14 apart.
    EXPECT_NEAR(summary().get<double>("statistics.separation.value"), -0.3, 0.01);
    EXPECT_NEAR(summary().get<double>("statistics.reattachment.value"), 0.3, 0.01);
  }

  TEST_F(BudgetOnMappedBoxes, HaveProfilesWallsAndABubble)
  {
    check_bubble_under_an_arch<2>();
    check_bubble_under_an_arch<3>();
  }


  TEST_F(BudgetOnMappedBoxes, ARingIsAveragedAsItTurnsAndADiscIsRefused)
  {
    const MappingQ<2> mapping(4);
    ViscousForm<2>    form;
    form.penalty    = ConstantPenalty{70};
    form.boundaries = {{0, BoundaryType::neumann}};
    for (const bool is_ring : {true, false})
      {
        parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
        if (is_ring)
          GridGenerator::hyper_shell(mesh, {}, 1, 2, 5);
        else
          GridGenerator::hyper_ball(mesh);
        mesh.refine_global(1);
        DoFHandler<2> dofs(mesh);
        dofs.distribute_dofs(FESystem<2>(FE_DGQ<2>(4), 2));

        EnergyBudget<2> budget(mapping, dofs, form, folder);
        if (!is_ring)
          return expect_error<std::runtime_error>([&] { budget.average_from(0); },
                                                  {"rows and columns"});
        budget.average_from(0);
        budget.record(0, interpolant(mapping, dofs, "x - 2*y; y + 2*x"));

        const CsvTable table = table_of("statistics.csv");
        ASSERT_EQ(table.rows.size(), 2 * 5U);
        for (std::size_t i = 0; i < table.rows.size(); ++i)
          {
            const double x = table.column("x")[i], y = table.column("y")[i];
            EXPECT_NEAR(table.column("u")[i], x - 2 * y, 1e-3);
            EXPECT_NEAR(table.column("v")[i], y + 2 * x, 1e-3);
            EXPECT_NEAR(table.column("uu")[i] + table.column("vv")[i], 0, 1e-6);
          }
      }
  }
} // namespace DGDissipation::Testing
