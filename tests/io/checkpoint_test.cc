#include <algorithm>
#include <filesystem>
#include <iterator>

#include "base/errors.h"
#include "base/text.h"
#include "checkpoint_support.h"

namespace
{
  /// The write that covers this offset reports success, and stores a wrong byte there.
  MPI_Offset faulty_offset = -1;
} // namespace


// MPI's profiling interface lets a program stand between itself and the library.
extern "C" int
MPI_File_write_at(MPI_File     fh,
                  MPI_Offset   offset,
                  const void  *buf,
                  int          count,
                  MPI_Datatype datatype,
                  MPI_Status  *status)
{
  if (faulty_offset < offset || faulty_offset >= offset + count)
    return PMPI_File_write_at(fh, offset, buf, count, datatype, status);

  std::string bytes(static_cast<const char *>(buf), count);
  bytes[faulty_offset - offset] ^= 1;
  return PMPI_File_write_at(fh, offset, bytes.data(), count, datatype, status);
}


namespace DGDissipation::internal
{
  namespace
  {
    using Checkpoints = ScratchFolder;
  } // namespace


  TEST_F(Checkpoints, CheckpointIsReadOnAnotherPartition)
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
        EXPECT_EQ(reader.get_header().record.adjustable, sample_record.adjustable);
        EXPECT_EQ(reader.get_header().record.changes, sample_record.changes);

        EXPECT_NO_THROW(reader.check_parameters(sample_record.parameters, {}));
        expect_error<InputError>(
          [&] {
            reader.check_parameters({{"Mesh/Cells", "1, 3"}}, {});
          },
          {"Mesh/Cells was '3, 1' and is now '1, 3'"});
      }
  }


  TEST_F(Checkpoints, EveryDamageToACheckpointIsFound)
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


  TEST_F(Checkpoints, ImpossibleHeaderWithARightChecksumIsRefused)
  {
    std::vector<double> values;
    write_checkpoint(folder + "/c", sample_record, numbered_state(3, 0, values), MPI_COMM_WORLD);
    const CheckpointParts good(contents_of("c"));

    for (const auto &[from, to] : std::vector<std::pair<std::string, std::string>>{
           // 64 bytes times this number are the file's 192 bytes, modulo 2^64.
           {R"("cells": "3")", R"("cells": "288230376151711747")"},
           {R"("values_per_cell": "8")", R"("values_per_cell": "0")"},
           {R"("time": ")", R"("time": "-)"},
           {R"("steps")", R"("stops")"},
           {R"(time\n0\n)", R"(time\n)"},
           {R"(time\n0\n)", R"(time\n9\n)"},
           {"a change", R"(\nset Mesh/Cells = 1)"},
           {R"("spectra": )", R"("spectra": )" + std::string(1000000, '[')}})
      {
        CheckpointParts bad = good;
        bad.json            = replace_all(good.json, from, to);
        expect_error<InputError>(
          [&] { CheckpointReader(write("bad", bad.file()), MPI_COMM_WORLD); }, {"damaged"});
      }
  }


  TEST_F(Checkpoints, OneThatDoesNotReadBackReplacesNothing)
  {
    std::vector<double> values;
    FlowState           state = numbered_state(11, 0, values);
    write_checkpoint(folder + "/c", sample_record, state, MPI_COMM_WORLD);
    const std::string good = contents_of("c");

    ++state.history.n_steps;
    for (std::size_t offset = 5; offset < good.size(); offset += 61)
      {
        faulty_offset = offset;
        expect_error<RunError>(
          [&] { write_checkpoint(folder + "/c", sample_record, state, MPI_COMM_WORLD); },
          {"does not read back"});
        EXPECT_EQ(contents_of("c"), good);
      }
    faulty_offset = -1;
    run_on_root(MPI_COMM_WORLD, [&] {
      EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder), {}), 1);
    });
  }


  TEST_F(Checkpoints, PathMayBeLongOrHaveAColon)
  {
    for (const std::string &name : {std::string("12:00"), std::string(250, 'a')})
      {
        const std::string   path = std::filesystem::path(folder) / name / "c";
        std::vector<double> values;
        run_on_root(MPI_COMM_WORLD, [&] { create_folder(folder_of(path)); });
        write_checkpoint(path, sample_record, numbered_state(5, 0, values), MPI_COMM_WORLD);
        EXPECT_TRUE(CheckpointReader(path, MPI_COMM_WORLD).is_intact());
      }
  }
} // namespace DGDissipation::internal
