#include <algorithm>
#include <cmath>

#include "base/errors.h"
#include "io/output/checkpoint.h"
#include "io/output/output_directory.h"
#include "io/output/schedule.h"
#include "io/system/memory.h"
#include "io/text.h"
#include "support.h"

namespace DGDissipation::internal
{
  namespace
  {
    using ResultFiles = ScratchFolder;

    /// Keeps the values in @p values.
    FlowState
    numbered_state(const std::uint64_t  n_cells,
                   const unsigned int   shift,
                   std::vector<double> &values)
    {
      const std::vector<std::uint64_t> cells = deal_cells(n_cells, shift);
      values.clear();
      for (const std::uint64_t cell : cells)
        for (unsigned int i = 0; i < 8; ++i)
          values.push_back(std::sin(8. * cell + i));
      return {{0.1 + 0.2, 7, 35, 1. / 3, 1e-7 / 3}, cells, n_cells, 8, values};
    }

    const RunRecord sample_record{{{"Mesh/Cells", "3, 1"}}, "time\n0\n", "", {0, 0.1 + 0.2}};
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
        if (is_checkpoint_due({"", 1, 0, interval, {}}, end_time, previous, time))
          times.push_back(time);
      return times;
    };
    EXPECT_EQ(checkpoints(1.1, 3), (std::vector{0., 1.25, 2.25, 3.}));
    EXPECT_EQ(checkpoints(2.5, 2.5), (std::vector{0., 2.}));
    EXPECT_TRUE(checkpoints(0, 3).empty());
  }


  TEST_F(ResultFiles, CheckpointIsReadOnAnotherPartition)
  {
    // With one cell, some ranks have none.
    for (const std::uint64_t n_cells : {1, 11})
      {
        std::vector<double> values;
        write_checkpoint(
          folder + "/c", sample_record, numbered_state(n_cells, 0, values), MPI_COMM_WORLD);

        const FlowState     expected = numbered_state(n_cells, 1, values);
        std::vector<double> read(values.size());
        FlowState           state{{}, expected.cell_indices, n_cells, 8, read};

        const CheckpointReader reader(folder + "/c", MPI_COMM_WORLD);
        reader.read_state(state);
        EXPECT_EQ(read, values);
        EXPECT_EQ(state.history.time, expected.history.time);
        EXPECT_EQ(state.history.n_steps, 7U);
        EXPECT_EQ(state.history.dissipated_energy, expected.history.dissipated_energy);
        EXPECT_EQ(reader.get_header().record.budgets, sample_record.budgets);
        EXPECT_EQ(reader.get_header().record.field_times, sample_record.field_times);

        EXPECT_NO_THROW(reader.check_parameters(sample_record.parameters));
        expect_error<InputError>(
          [&] {
            reader.check_parameters({{"Mesh/Cells", "1, 3"}});
          },
          {"Mesh/Cells was '3, 1' and is now '1, 3'"});
      }
  }


  TEST_F(ResultFiles, EveryDamageToACheckpointIsFound)
  {
    std::vector<double> values;
    FlowState           state = numbered_state(3, 0, values);
    write_checkpoint(folder + "/c", sample_record, state, MPI_COMM_WORLD);
    const std::string good = contents_of("c");

    const auto expect_refusal = [&](const std::string &bytes, const std::string &cause) {
      expect_error<InputError>(
        [&] { CheckpointReader(write("bad", bytes), MPI_COMM_WORLD).read_state(state); }, {cause});
    };
    for (std::size_t i = 0; i < good.size(); i += i < 50 ? 1 : 13)
      {
        std::string flipped = good;
        flipped[i] ^= 0x40;
        expect_refusal(flipped, "damaged");
        expect_refusal(good.substr(0, i), "damaged");
      }
    expect_refusal(good + "x", "damaged");
    expect_refusal(replace_all(good, "checkpoint 1\n", "checkpoint 2\n"), "version 2");

    std::string swapped = good;
    std::swap_ranges(swapped.end() - 64, swapped.end(), swapped.end() - 128);
    expect_refusal(swapped, "checksum");
  }


  TEST_F(ResultFiles, OnlyResultsAreMovedAside)
  {
    run_on_root(MPI_COMM_WORLD, [&] { create_folder(folder + "/fields"); });
    for (const char *const name : {"notes.txt", "fields/flow_cut.vtu", "fields/flow_00000.1.vtu"})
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
    EXPECT_TRUE(directory.has("notes.txt"));
    EXPECT_TRUE(directory.has("fields/flow_cut.vtu"));
  }


  TEST_F(ResultFiles, TwoRunsDoNotShareAFolder)
  {
    OutputDirectory first(folder, MPI_COMM_WORLD), second(folder, MPI_COMM_WORLD);
    first.claim();
    expect_error<RunError>([&] { second.claim(); }, {"Another run"});
  }


  TEST(Memory, EstimateIsHeldAgainstTheMachine)
  {
    EXPECT_NO_THROW(require_memory(1e6, MPI_COMM_WORLD));
    expect_error<InputError>([] { require_memory(std::ldexp(1, 60), MPI_COMM_WORLD); },
                             {"1.074e+09 GiB"});
  }
} // namespace DGDissipation::internal
