#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

#include "../support/mutations.h"
#include "base/text.h"
#include "budget/summary.h"
#include "checkpoint_support.h"
#include "io/output/time_series.h"

namespace DGDissipation::internal
{
  class CheckpointFuzz : public ScratchFolder
  {
  protected:
    /// The stored checkpoint of the first release, and one with every key in use.
    std::vector<std::string>
    checkpoints() const
    {
      RunRecord record = sample_record;
      record.budgets   = budget_header() + budget_line({});
      record.spectra   = spectrum_header() + "0.25,1,0.5\n";
      record.spectral_budgets =
        "time,wavenumber,molecular,numerical,convective,stabilization\n0.25,1,1,0,0,0\n";
      record.spectral_remainders = "time,wavenumber,energy\n0.25,1,0\n";
      record.origin              = 12345;
      record.statistics_start    = 0;
      record.averages.add(0, {1, 2});
      record.averages.add(0.25, {3, 4});

      std::vector<double> values;
      write_checkpoint(folder + "/c", record, numbered_state(3, 0, values), MPI_COMM_WORLD);
      File stored(DG_DISSIPATION_STORED_CHECKPOINT, File::Mode::read);
      return {stored.read(stored.size()), contents_of("c")};
    }

    /// Does with a checkpoint what a resumed run does, on the mesh that the file asks for.
    void
    resume(const std::string &bytes) const
    {
      // ext4 would flush a file that is overwritten.
      std::filesystem::remove(folder + "/mutant");
      const CheckpointReader  reader(write("mutant", bytes), MPI_COMM_WORLD);
      const CheckpointHeader &header = reader.get_header();
      describe_differences(header.record.adjustable, {}, {});

      std::vector<double> values(header.n_cells * header.values_per_cell);
      FlowState           state{
        {}, deal_cells(header.n_cells), header.n_cells, header.values_per_cell, values};
      const bool is_intact = reader.is_intact();
      reader.read_state(state);
      EXPECT_TRUE(is_intact);
      const CsvTable rows = CsvTable::parse(with_all_columns(header.record.budgets));
      EXPECT_FALSE(rows.rows.empty());
      EXPECT_EQ(
        compute_verdict(rows, CsvTable::parse(header.record.spectral_budgets), 0.5).reynolds_number,
        2);
      EXPECT_EQ(header_from_json(to_json(header)).record.budgets, header.record.budgets);
    }
  };


  TEST_F(CheckpointFuzz, WholeFile)
  {
    const auto seeds = checkpoints();
    testing::fuzz(seeds, [&](const std::string &bytes) {
      resume(bytes);

      // What gets through differs at most in the spelling of the first two lines.
      const std::size_t start = bytes.find('{');
      EXPECT_TRUE(std::any_of(seeds.begin(), seeds.end(), [&](const std::string &seed) {
        return seed.substr(seed.find('{')) == bytes.substr(start);
      }));
    });
  }


  TEST_F(CheckpointFuzz, WithRepairedChecksums)
  {
    // The mutations work on the header and the velocity, joined by a line that they seldom hit.
    const std::string        joint = "\nvelocity\n", blank = "CHECKSUM";
    std::vector<std::string> seeds;
    for (const auto &file : checkpoints())
      {
        const CheckpointParts parts(file);
        const std::string     sum = std::to_string(header_from_json(parts.json).velocity_checksum);
        seeds.push_back(replace_all(parts.json, sum, blank) + joint + parts.velocity);
      }

    CheckpointParts parts(checkpoints().front());
    const auto      counts = testing::fuzz(seeds, [&](const std::string &bytes) {
      const std::size_t end = std::min(bytes.find(joint), bytes.size());
      parts.json            = bytes.substr(0, end);
      parts.velocity        = bytes.substr(std::min(end + joint.size(), bytes.size()));

      std::uint64_t sum = 0;
      failure_of([&] {
        const std::size_t size =
          header_from_json(replace_all(parts.json, blank, "0")).values_per_cell * sizeof(double);
        for (std::size_t cell = 0; cell < parts.velocity.size() / size; ++cell)
          sum += crc(parts.velocity.substr(cell * size, size), cell);
      });
      parts.json = replace_all(parts.json, blank, std::to_string(sum));
      resume(parts.file());
    });
    EXPECT_GE(20 * counts.accepted, counts.refused);
  }
} // namespace DGDissipation::internal
