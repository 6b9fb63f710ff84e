#include <cmath>

#include "base/errors.h"
#include "base/text.h"
#include "budget/budget_columns.h"
#include "files/csv_table.h"
#include "io/output/output_directory.h"
#include "io/output/time_series.h"
#include "run/schedule.h"
#include "run/spectrum.h"
#include "support.h"
#include "system/memory.h"

namespace DGDissipation::internal
{
  namespace
  {
    using ResultFiles = ScratchFolder;
  } // namespace


  TEST(Schedule, StopsAreTheMultiplesAndTheEnd)
  {
    std::vector<std::string> stops;
    for (const Stop &stop : make_stops({"", 0.1, 0.15, 0, {0.32, 0.1 + 0.2, 5}}, 0.35))
      stops.push_back(to_text(stop.time) + (stop.row ? "r" : "") + (stop.fields ? "f" : "") +
                      (stop.spectrum ? "s" : ""));
    EXPECT_EQ(join(stops, " "), "0rf 0.1r 0.15f 0.2r 0.3rfs 0.32s 0.35rf");

    EXPECT_EQ(make_stops({"", 0.1, 0, 0, {}}, 20).size(), 201U);
    EXPECT_EQ(make_stops({"", 0.3, 0, 0, {}}, 0.9).size(), 4U);
    EXPECT_EQ(make_stops({"", 0.1, 1, 0, {0}}, 0).size(), 1U);
  }


  TEST(Schedule, LastCheckpointIsWhereALongerRunLandsToo)
  {
    const auto checkpoints = [](const double interval, const double end_time) {
      std::vector<double> times;
      for (double previous = 0, time = 0; time <= end_time; previous = time, time += 0.25)
        if (const OutputSettings settings{"", 1, 0, interval, {}};
            is_checkpoint_due(settings, end_time, previous, time) ||
            is_last_checkpoint(settings, end_time, previous, time))
          times.push_back(time);
      return times;
    };
    EXPECT_EQ(checkpoints(1.1, 3), (std::vector{0., 1.25, 2.25, 3.}));
    EXPECT_EQ(checkpoints(2.5, 2.5), (std::vector{0., 2.}));
    EXPECT_TRUE(checkpoints(0, 3).empty());
  }


  TEST_F(ResultFiles, OnlyResultsAreMovedAside)
  {
    run_on_root(MPI_COMM_WORLD, [&] { create_folder(folder + "/fields"); });
    for (const char *const name :
         {"notes.txt", "budget.pdf", "fields/flow_cut.vtu", "fields/flow_00000.1.vtu"})
      write(name, name);

    const OutputDirectory directory(folder, MPI_COMM_WORLD);
    for (const std::string run : {"1", "2"})
      {
        directory.replace(OutputDirectory::budgets, run);
        EXPECT_EQ(directory.move_results_aside(), folder + "/earlier_" + run);
      }
    EXPECT_EQ(directory.move_results_aside(), "");

    EXPECT_EQ(contents_of("earlier_1/dissipation.csv"), "1");
    EXPECT_EQ(contents_of("earlier_2/dissipation.csv"), "2");
    EXPECT_TRUE(directory.has("earlier_1/fields/flow_00000.1.vtu"));
    EXPECT_TRUE(directory.has("earlier_1/budget.pdf"));
    EXPECT_TRUE(directory.has("notes.txt"));
    EXPECT_TRUE(directory.has("fields/flow_cut.vtu"));
  }


  TEST_F(ResultFiles, TwoRunsDoNotShareAFolder)
  {
    OutputDirectory first(folder, MPI_COMM_WORLD), second(folder, MPI_COMM_WORLD);
    first.claim();
    expect_error<RunError>([&] { second.claim(); }, {"Another run"});

    write(OutputDirectory::lock_name, "process 1 on elsewhere\n");
    expect_error<RunError>([&] { first.replace(OutputDirectory::budgets, ""); }, {"lost its lock"});
    EXPECT_FALSE(first.has(OutputDirectory::budgets));
  }


  TEST_F(ResultFiles, ReleasedColumnsKeepTheirPlacesAndEveryTermHasOne)
  {
    const std::string released =
      "time,kinetic_energy,dissipation_rate,viscous,physical,numerical,physical_broken,"
      "numerical_broken,convective,stabilization,numerical_total,time_stepping_loss,enstrophy,"
      "divergence";
    EXPECT_EQ(budget_header().substr(0, released.size()), released);

    for (const TermDefinition &definition : term_definitions)
      {
        FlowBudget budget;
        entry_of(budget, definition.column) = 1;
        EXPECT_EQ(CsvTable::parse(budget_header() + budget_line(budget)).column(definition.column),
                  std::vector<double>{1})
          << definition.column;
      }
  }


  TEST_F(ResultFiles, RowsOfAnEarlierReleaseGetTheAppendedColumns)
  {
    const CsvTable rows = CsvTable::parse(with_all_columns("time,kinetic_energy\n0,0.5\n1,0.25\n"));
    EXPECT_EQ(rows.column("kinetic_energy"), (std::vector<double>{0.5, 0.25}));
    EXPECT_TRUE(std::isnan(rows.column("dissipation_rate")[1]) &&
                std::isnan(rows.column("divergence")[1]));

    const std::string whole = budget_header() + budget_line({});
    EXPECT_EQ(with_all_columns(whole), whole);
    expect_error<InputError>([&] { with_all_columns(replace_all(whole, "\n", ",7\n")); },
                             {"unknown column '7'"});
  }


  TEST(Memory, EstimateIsHeldAgainstTheMachine)
  {
    EXPECT_NO_THROW(require_memory(1e6, MPI_COMM_WORLD));
    expect_error<InputError>([] { require_memory(std::ldexp(1, 60), MPI_COMM_WORLD); },
                             {"1.074e+09 GiB"});
  }


  TEST(Memory, SpectrumFallsOnAsManyRanksAsThereAreLayers)
  {
    const Parameters parameters =
      read_parameters("", {"Mesh/Cells=64", "Discretization/Degree=2"}, MPI_COMM_WORLD);

    // Each cell has 8^3 samples, which a rank holds twice, and 4^3 values.
    const double cell = (2 * 512 + 64) * sizeof(double), own = 64 * 64 * sizeof(double);
    EXPECT_EQ(spectrum_memory(parameters, 0, 4096), 64 * 64 * cell + own);
    EXPECT_EQ(spectrum_memory(parameters, 63, 4096), 64 * 64 * cell + own);

    // After the transposition 512 ranks have a plane of samples each, and the rest has nothing.
    EXPECT_EQ(spectrum_memory(parameters, 511, 4096), 2 * 512 * 512 * sizeof(double) + own);
    EXPECT_EQ(spectrum_memory(parameters, 512, 4096), own);
  }
} // namespace DGDissipation::internal
