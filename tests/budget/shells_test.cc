#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_raviart_thomas.h>

#include <dg_dissipation/viscous/viscous_operator.h>

#include <numeric>

#include "shuffled_host.h"

namespace DGDissipation::Testing
{
  class BudgetShells : public BudgetTest
  {
  protected:
    /// Holds the first shells of a column against the products of the Fourier coefficients of u and
    /// w.
    template <int dim>
    void
    expect_shells(const Box<dim>      &box,
                  const std::string   &name,
                  const BoxField<dim> &u,
                  const BoxField<dim> &w,
                  const double         factor,
                  const double         tolerance = 1e-10) const
    {
      // The x axis is the longest.
      const double        width = 2 * M_PI / box.length(0);
      std::vector<double> expected(4);

      std::vector<std::array<Tensor<1, dim>, 3>> samples;
      for (const auto &place : box.places())
        box.integrate(place, 11, [&](const Point<dim> &x, const double weight) {
          samples.push_back(
            {{x, weight / box.volume() * u(place, x), weight / box.volume() * w(place, x)}});
        });

      Box<dim> waves;
      waves.vertices.fill(std::vector<double>(8));
      for (const auto &number : waves.places())
        {
          Tensor<1, dim> k;
          for (unsigned int d = 0; d < dim; ++d)
            k[d] = 2 * M_PI * (number[d] - 3.) / box.length(d);
          const std::size_t shell = std::lround(k.norm() / width + 1e-9);
          for (unsigned int quarter = 0; quarter < 2 && shell < expected.size(); ++quarter)
            {
              Tensor<1, dim> of_u, of_w;
              for (const auto &[x, first, second] : samples)
                {
                  const double wave = std::cos(k * x + quarter * M_PI / 2);
                  of_u += wave * first;
                  of_w += wave * second;
                }
              expected[shell] += factor * (of_u * of_w) / width;
            }
        }

      const CsvTable table = table_of("spectral_budget.csv");
      ASSERT_TRUE(table.has(name));
      EXPECT_NEAR(table.column("wavenumber").at(1), width, 1e-12);
      EXPECT_GT(std::abs(expected[1]) + std::abs(expected[2]), 1000 * tolerance) << name;
      for (std::size_t shell = 0; shell < expected.size(); ++shell)
        EXPECT_NEAR(table.column(name).at(shell), expected[shell], tolerance)
          << name << ", shell " << shell;
    }

    /// The shells and what lies beyond them.
    double
    total_of(const std::string &name) const
    {
      const CsvTable            table  = table_of("spectral_budget.csv");
      const std::vector<double> shells = table.column(name);
      return std::accumulate(shells.begin(), shells.end(), 0.) * table.column("wavenumber").at(1) +
             table_of("spectral_remainder.csv").column(name).at(0);
    }

    template <int dim>
    void
    check_rough_shells(const FiniteElement<dim> &element);
  };


  template <int dim>
  void
  BudgetShells::check_rough_shells(const FiniteElement<dim> &element)
  {
    const ShuffledHost<dim> host(sample_box<dim>(true), element);
    const BoxField<dim>     u = rough_field<dim>(0), drag = rough_field<dim>(1),
                        force = rough_field<dim>(2);
    EnergyBudget<dim> budget  = host.budget(folder);
    budget.add_term("drag", host.constant_term(drag));
    budget.add_term("penalty", lax_friedrichs_loss<dim>());
    budget.add_force(host.constant_term(force, TermVector::field), TermVector::field);
    budget.add_force(host.constant_term(force));
    budget.record(2, host.vector_of(u));
    budget.record_spectrum(2, host.vector_of(u));

    expect_shells(host.box, "energy", u, u, 0.5);
    expect_shells(host.box, "drag", u, drag, 1);
    expect_shells(host.box, "power_input", u, force, 2);

    const CsvTable rows = table_of("dissipation.csv");
    for (const char *const name : {"physical", "numerical", "drag", "penalty", "power_input"})
      EXPECT_NEAR(total_of(name), rows.column(name).at(0), 1e-11) << name;
    EXPECT_NEAR(total_of("transfer"), 0, 1e-11);

    // Without convection, the shells cannot tell what the scheme takes.
    EXPECT_TRUE(budget.verdict().scales.empty());
  }

  TEST_F(BudgetShells, ColumnsAreProductsOfFourierCoefficients)
  {
    check_rough_shells(FESystem<2>(FE_DGQ<2>(1), 1, FE_DGQHermite<2>(3), 2));
    check_rough_shells(FESystem<3>(FE_DGQ<3>(2), 3));
  }


  TEST_F(BudgetShells, TheViscousPartsAddUpToTheOperator)
  {
    ShuffledHost<2> host(sample_box<2>(true));
    host.form.stress             = Stress::deviatoric;
    host.form.variable_viscosity = [](const auto &p) {
      return 2 + std::sin(7 * p.position[0] * p.position[1]);
    };
    const HostVector u = host.vector_of(rough_field<2>(0));
    for (const Scheme scheme : {Scheme::sip, Scheme::nip})
      {
        host.form.scheme = scheme;
        const ViscousOperator<2> matrix(host.mapping, host.dofs, host.form);
        EnergyBudget<2>          budget = host.budget(folder);
        budget.add_term("own", [&](auto &r, const auto &v) { matrix.vmult(r, v); });
        budget.record(0, u);
        budget.record_spectrum(0, u);

        const CsvTable table = table_of("spectral_budget.csv");
        for (std::size_t shell = 0; shell < table.rows.size(); ++shell)
          EXPECT_NEAR(table.column("physical")[shell] + table.column("numerical")[shell],
                      table.column("own")[shell],
                      1e-11);
        EXPECT_NEAR(total_of("physical"), budget.rows().at(0).physical, 1e-11);
      }
  }


  // Three resolved waves that form a triad, and have no divergence.
  TEST_F(BudgetShells, AResolvedFlowHasTheExactTransferAndDissipation)
  {
    Box<2> box      = sample_box<2>(true);
    box.vertices[1] = {0, 0.5, 1, 1.5, 2};
    const std::array<Point<2>, 3> waves{{{M_PI, 0}, {M_PI, 2 * M_PI}, {2 * M_PI, 2 * M_PI}}};
    const auto                    derivative = [&](const Point<2> &x, const Tensor<1, 2> *along) {
      Tensor<1, 2> sum;
      for (const Point<2> &k : waves)
        sum += cross_product_2d(k) / k.norm() *
               (along != nullptr ? k * *along * std::cos(k * x + 1) : std::sin(k * x + 1));
      return sum;
    };
    const BoxField<2> u = [&](const auto &, const Point<2> &x) {
      return derivative(x, nullptr);
    };
    const BoxField<2> convection = [&](const auto &c, const Point<2> &x) {
      const Tensor<1, 2> wind = u(c, x);
      return derivative(x, &wind);
    };

    ShuffledHost<2> host(box, FESystem<2>(FE_DGQ<2>(10), 2));
    host.form.penalty      = PenaltyOverH{110};
    EnergyBudget<2> budget = host.budget(folder);
    budget.add_term("convective", host.constant_term(convection));
    budget.record_spectrum(0, host.vector_of(u));
    expect_shells(box, "transfer", u, convection, -1, 1e-7);

    const CsvTable table = table_of("spectral_budget.csv");
    for (std::size_t shell = 1; shell <= 3; ++shell)
      {
        const double exact = host.viscosity * waves[shell - 1].norm_square() / 2 / M_PI;
        EXPECT_NEAR(table.column("molecular")[shell], exact, 1e-7);
        EXPECT_NEAR(table.column("physical")[shell], exact, 1e-7);
        EXPECT_NEAR(table.column("convective")[shell], 0, 1e-7);
      }
    EXPECT_NEAR(budget.verdict().scales.at(0).one_percent.value(), 3 * M_PI, 1e-12);
  }


  TEST_F(BudgetShells, ContinuousElementsGiveTheirTermsAsFields)
  {
    // It is continuous and periodic, and of degree two on each cell.
    const BoxField<2> u = [](const auto &, const Point<2> &x) {
      const double a = x[0] * (1 - std::abs(x[0])), b = (x[1] - 0.25) * (1.75 - x[1]);
      return Point<2>(a * b + b, a + 0.3 * a * b);
    };
    const auto check = [&](const FiniteElement<2> &element, const Scheme scheme) {
      ShuffledHost<2> host(sample_box<2>(true), element);
      host.form.scheme = scheme;
      {
        EnergyBudget<2> budget = host.budget(folder);
        budget.add_term("drag", host.constant_term(u));
        expect_error<std::runtime_error>([&] { budget.record_spectrum(0, host.vector_of(u)); },
                                         {"'drag'", "TermVector::field"});
      }
      EnergyBudget<2> budget = host.budget(folder);
      budget.add_term("drag", host.constant_term(u, TermVector::field), TermVector::field);
      budget.record_spectrum(0, host.vector_of(u));
      expect_shells(host.box, "energy", u, u, 0.5);
      expect_shells(host.box, "drag", u, u, 1);

      // The means of a^2, b^2 and b are 1/30, 0.16875 and 0.375, and those of their squared slopes
      // 1/3 and 0.75.
      budget.record(0, host.vector_of(u));
      const BudgetRow row = budget.rows().at(0);
      EXPECT_NEAR(row.physical_broken / host.viscosity,
                  (0.16875 + 1 + 0.6 * 0.375 + 0.09 * 0.16875) / 3 + 0.75 * (1 + 1.09 / 30),
                  1e-10);
      EXPECT_NEAR(total_of("physical"), row.physical, 1e-12);
    };
    check(FESystem<2>(FE_Q<2>(2), 2), Scheme::conforming);
    check(FE_RaviartThomasNodal<2>(2), Scheme::hdiv_hdg);
  }


  TEST_F(BudgetShells, OtherMeshesAreRefused)
  {
    const auto expect_refusal = [&](const ShuffledHost<2> &host, const std::string &cause) {
      EnergyBudget<2>  budget = host.budget(folder + "/refused");
      const HostVector u(host.dofs.locally_owned_dofs(), MPI_COMM_WORLD);
      expect_error<std::runtime_error>([&] { budget.record_spectrum(0, u); },
                                       {"The budget by wave number", cause});
      EXPECT_FALSE(std::filesystem::exists(folder + "/refused"));
    };
    Box<2> box = sample_box<2>(false);
    expect_refusal(ShuffledHost<2>(box), "graded along y");
    box.vertices[1] = {0, 1, 2};
    expect_refusal(ShuffledHost<2>(box), "periodic or free-slip sides, but has others along y");

    ShuffledHost<2> sheared(box);
    GridTools::transform([](const Point<2> &x) { return Point<2>(x[0] + 0.01 * x[1], x[1]); },
                         *sheared.mesh);
    expect_refusal(sheared, "edges do not run along the coordinates");

    ShuffledHost<2> refined(box);
    for (const auto &cell : refined.mesh->active_cell_iterators())
      if (cell->is_locally_owned() && cell->point_inside({0.1, 0.1}))
        cell->set_refine_flag();
    refined.mesh->execute_coarsening_and_refinement();
    refined.dofs.distribute_dofs(FESystem<2>(FE_DGQ<2>(2), 2));
    expect_refusal(refined, "do not line up");
  }
} // namespace DGDissipation::Testing
