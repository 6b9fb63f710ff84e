// Runs the code samples of the manual, which doc_samples.cmake extracts.

#include <sstream>

#include "shuffled_host.h"

namespace DGDissipation::Testing
{
  /// A uniform flow along x whose energy (20 - t)^2 / 2 falls under a drag of 3 and a force of 2.
  class BudgetSamples : public BudgetTest
  {
  protected:
    static constexpr int    dim = 2, k = 2;
    static constexpr double end_time = 12;

    struct Solver
    {
      void
      convection(HostVector &r, const HostVector & /*u*/) const
      {
        r.equ(3, unit_integrals);
      }

      void
      force(HostVector &f) const
      {
        f.equ(2, unit_integrals);
      }

      double
      step(HostVector &u) const
      {
        u -= unit;
        return 1;
      }

      HostVector unit, unit_integrals;
    };

    void
    SetUp() override
    {
      BudgetTest::SetUp();
      std::filesystem::current_path(folder);
      solution *= 20;
    }

    void
    TearDown() override
    {
      std::filesystem::current_path(start);
      BudgetTest::TearDown();
    }

    const std::filesystem::path start = std::filesystem::current_path();
    const ShuffledHost<dim>     host{sample_box<dim>(true)};
    const Mapping<dim>         &mapping     = host.mapping;
    const DoFHandler<dim>      &dof_handler = host.dofs;
    const BoxField<dim>         along_x     = [](const auto &, const auto &) {
      return Point<dim>(1, 0);
    };
    const Solver solver{host.vector_of(along_x), host.vector_of(along_x, TermVector::integrals)};
    HostVector   solution = solver.unit;
  };

  TEST_F(BudgetSamples, Readme)
  {
    std::ostringstream pcout;
#include "samples/README_1.inc"
    EXPECT_NEAR(budget.rows().at(4).remainder, 16 - 3 * 16, 1e-10);
    EXPECT_NE(pcout.str().find("100.0% over the run"), std::string::npos) << pcout.str();
  }

  TEST_F(BudgetSamples, Budget)
  {
    const ViscousForm<dim> &form = host.form;
    {
#include "samples/budget_1.inc"
#include "samples/budget_3.inc"
      EXPECT_NEAR(budget.rows().at(4).remainder, 0, 1e-10);
      EXPECT_NEAR(table_of("results/mine/statistics.csv").column("u").at(0), 9.5, 1e-12);
      EXPECT_NEAR(table_of("results/mine/spectral_budget.csv").column("power_input").at(0),
                  2 * 8 / M_PI,
                  1e-11);
    }

    // The field (x, 0) has the divergence one, and jumps by two across the periodic sides.
    const double              h = 0.5;
    const std::vector<double> speed(host.mesh->n_active_cells(), 3);
    solution =
      host.vector_of([](const auto &, const Point<dim> &x) { return Point<dim>(x[0], 0); });
    EnergyBudget<dim> budget = host.budget(folder);
#include "samples/budget_2.inc"
    EXPECT_NEAR(indicator.l1_norm(), 3 * (h * 2 * 1.5 + 4 * 1.5), 1e-11);
  }
} // namespace DGDissipation::Testing
