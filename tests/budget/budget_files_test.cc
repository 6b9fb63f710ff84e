#include <limits>

#include "base/text.h"
#include "shuffled_host.h"

namespace DGDissipation::Testing
{
  /// A run between mirrors, which has rows, shells and profiles.
  class BudgetFiles : public BudgetTest
  {
  protected:
    BudgetFiles()
      : host(box())
    {}

    static Box<2>
    box()
    {
      Box<2> result         = sample_box<2>(true);
      result.is_periodic[1] = false;
      return result;
    }

    EnergyBudget<2>
    start(ShuffledHost<2> &on, const std::string &name) const
    {
      on.form.boundaries     = {{2, BoundaryType::free_slip}, {3, BoundaryType::free_slip}};
      EnergyBudget<2> budget = on.budget(folder + "/" + name);
      budget.add_term("convective", upwind_loss<2>());
      budget.average_from(0.15);
      return budget;
    }

    static void
    advance(EnergyBudget<2>       &budget,
            const ShuffledHost<2> &on,
            const unsigned int     first,
            const unsigned int     last)
    {
      for (unsigned int n = first; n <= last; ++n)
        {
          const HostVector u = on.vector_of(rough_field<2>(0.05 * n));
          budget.record(0.1 * n, u);
          if (n % 5 == 0)
            budget.record_spectrum(0.1 * n, u);
        }
    }

    static constexpr std::array<const char *, 5> files{{"/dissipation.csv",
                                                        "/spectral_budget.csv",
                                                        "/spectral_remainder.csv",
                                                        "/statistics.csv",
                                                        "/summary.json"}};

    ShuffledHost<2> host;
  };


  TEST_F(BudgetFiles, ARestartEqualsAnUnbrokenRunAndLosesNothing)
  {
    {
      EnergyBudget<2> unbroken = start(host, "unbroken"), killed = start(host, "restarted");
      advance(unbroken, host, 0, 20);
      advance(killed, host, 0, 5);
      killed.save(folder + "/state/budget");
      advance(killed, host, 6, 7);
    }
    const std::string later_rows = text_of("restarted/dissipation.csv");
    for (const unsigned int first : {5, 12})
      {
        EnergyBudget<2> budget = start(host, "restarted");
        budget.load(folder + "/state/budget");
        advance(budget, host, first, first == 5 ? 11 : 20);
        budget.save(folder + "/state/budget");
      }

    for (const std::string file : files)
      {
        EXPECT_NE(text_of("unbroken" + file), "");
        EXPECT_EQ(text_of("restarted" + file), text_of("unbroken" + file));
      }
    EXPECT_EQ(text_of("restarted/earlier_1/dissipation.csv"), later_rows);
    EXPECT_FALSE(std::filesystem::exists(folder + "/restarted/earlier_2"));
  }


  TEST_F(BudgetFiles, ARestartMayHaveOtherRanks)
  {
    EnergyBudget<2> unbroken = start(host, "unbroken");
    advance(unbroken, host, 0, 3);
    unbroken.save(folder + "/state");
    advance(unbroken, host, 4, 6);
    if (internal::is_root(MPI_COMM_WORLD))
      {
        ShuffledHost<2> alone(box(), host.dofs.get_fe(), MPI_COMM_SELF);
        EnergyBudget<2> budget = start(alone, "alone");
        budget.load(folder + "/state");
        advance(budget, alone, 4, 6);
      }
    MPI_Barrier(MPI_COMM_WORLD);

    for (const std::string file : {"/dissipation.csv", "/spectral_budget.csv", "/statistics.csv"})
      {
        const CsvTable a = table_of("unbroken" + file), b = table_of("alone" + file);
        ASSERT_EQ(a.rows.size(), b.rows.size());
        for (std::size_t i = 0; i < a.rows.size(); ++i)
          for (std::size_t j = 0; j < a.names.size(); ++j)
            EXPECT_NEAR(a.rows[i][j], b.rows[i].at(j), 1e-11) << a.names[j];
      }
  }


  TEST_F(BudgetFiles, EarlierResultsAreSetAsideAndOtherFilesStay)
  {
    write("checkpoint.bin", "the host's");
    write("dissipation.csv", "earlier");
    EnergyBudget<2> budget = start(host, ".");
    EXPECT_EQ(text_of("dissipation.csv"), "earlier");
    advance(budget, host, 0, 3);
    EXPECT_EQ(text_of("earlier_1/dissipation.csv"), "earlier");
    EXPECT_EQ(text_of("checkpoint.bin"), "the host's");

    // New averages keep the rows.
    const std::string averages = text_of("statistics.csv");
    budget.average_from(0.45);
    advance(budget, host, 4, 5);
    EXPECT_EQ(text_of("earlier_2/statistics.csv"), averages);
    EXPECT_EQ(summary().get<int>("statistics.samples"), 1);
    EXPECT_EQ(table_of("dissipation.csv").rows.size(), 6U);
  }


  TEST_F(BudgetFiles, RowsGoOnAfterRefinement)
  {
    EnergyBudget<2> budget = start(host, ".");
    advance(budget, host, 1, 2);
    host.mesh->refine_global();
    host.dofs.distribute_dofs(FESystem<2>(FE_DGQ<2>(2), 2));
    const HostVector u = host.vector_of(rough_field<2>(0.1));
    expect_error<std::runtime_error>([&] { budget.record(0.3, u); }, {"changed"});

    budget.reinit(host.mapping, host.dofs, host.form);
    expect_error<std::runtime_error>([&] { budget.record(0.3, u); },
                                     {"another mesh", "average_from"});
    budget.average_from(0.3);
    budget.record(0.3, u);
    EXPECT_NEAR(budget.rows().at(2).kinetic_energy, budget.rows().at(1).kinetic_energy, 1e-13);
  }


  TEST_F(BudgetFiles, ARefusalChangesNothing)
  {
    const double not_a_number = std::numeric_limits<double>::quiet_NaN();
    const bool   is_last      = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) + 1 ==
                         Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
    double          factor = 1, coefficient = 1;
    EnergyBudget<2> budget = start(host, ".");
    budget.add_term("drag", [&](auto &r, const auto &u) {
      r.equ(1, u);
      if (is_last)
        r.local_element(0) *= factor;
    });
    budget.add_term("penalty", LossForm<2>{{}, {}, [&](const auto &) {
                                             return is_last ? coefficient : 1;
                                           }});
    for (const char *const name : {"", "2nd", "a,b", "a b", " a"})
      expect_error<std::runtime_error>([&] { budget.add_term(name, upwind_loss<2>()); },
                                       {"letters, digits"});
    for (const char *const name : {"Drag", "Viscous", "remainder", "transfer", "uv"})
      expect_error<std::runtime_error>([&] { budget.add_term(name, upwind_loss<2>()); },
                                       {"already"});
    expect_error<std::runtime_error>([&] { budget.add_term("empty", LossForm<2>()); },
                                     {"none of its"});
    expect_error<std::runtime_error>([&] { budget.add_term("coarse", upwind_loss<2>(1, 2)); },
                                     {"at least 3"});
    advance(budget, host, 0, 3);

    std::string before;
    for (const char *const file : files)
      before += text_of(file);
    HostVector u              = host.vector_of(rough_field<2>(0));
    const auto expect_refusal = [&](const double time, const std::vector<std::string> &parts) {
      expect_error<std::runtime_error>([&] { budget.record(time, u); }, parts);
      expect_error<std::runtime_error>([&] { budget.record_spectrum(time, u); }, parts);
    };
    expect_refusal(0, {"must rise"});
    expect_refusal(not_a_number, {"time", "not finite"});
    factor = not_a_number;
    expect_refusal(1, {"'drag'", "not finite"});
    coefficient = std::exchange(factor, 1);
    expect_refusal(1, {"'penalty'", "not finite"});
    if (is_last)
      u.local_element(0) = not_a_number;
    expect_refusal(1, {"The solution", "not finite"});
    expect_error<std::runtime_error>([&] { budget.add_term("late", upwind_loss<2>()); },
                                     {"before the first record"});

    std::string after;
    for (const char *const file : files)
      after += text_of(file);
    EXPECT_EQ(after, before);
    coefficient = 1;
    advance(budget, host, 4, 4);
    EXPECT_EQ(budget.rows().size(), 5U);
  }


  TEST_F(BudgetFiles, AStateThatDoesNotFitIsRefused)
  {
    EnergyBudget<2> budget = start(host, ".");
    advance(budget, host, 0, 3);
    budget.save(folder + "/state");
    const std::string state = text_of("state");

    const auto expect_refusal = [&](const std::string &text, const std::string &cause) {
      expect_error<std::runtime_error>([&] { budget.load(write("other", text)); },
                                       {"other", cause});
    };
    expect_refusal("", "not a file that save()");
    expect_refusal(internal::replace_all(state, "budget 1", "budget 2"), "not a file that save()");
    expect_refusal(state.substr(0, state.size() - 1), "checksum");
    expect_refusal(internal::replace_all(state, "e-01", "e-02"), "checksum");
    expect_error<std::runtime_error>([&] { budget.load(folder + "/missing"); }, {"missing"});
    EXPECT_EQ(budget.rows().size(), 4U);

    expect_error<std::runtime_error>([&] { host.budget(folder).load(folder + "/state"); },
                                     {"has the terms 'convective with a LossForm'"});
  }
} // namespace DGDissipation::Testing
