#ifndef dg_dissipation_io_output_checkpoint_header_h
#define dg_dissipation_io_output_checkpoint_header_h

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "budget/budget_record.h"
#include "flow/flow_state.h"

namespace DGDissipation::internal
{
  /// Values in their normalized spelling, by "Section/Name".
  using Entries = std::map<std::string, std::string>;

  /// A phrase for each entry that differs. One that is missing from @p before was at its default.
  std::vector<std::string>
  describe_differences(const Entries &before, const Entries &now, const Entries &defaults);

  /// What a run has written so far. A resumed run restores its output files from this.
  struct RunRecord : BudgetRecord
  {
    /// The entries that must not change.
    Entries parameters;

    /// The contents of spectra.csv.
    std::string spectra;

    std::vector<double> field_times;

    /// The entries that may change and affect the results, and a line for each time that they did.
    Entries                  adjustable = {};
    std::vector<std::string> changes    = {};

    /// The checksum of the velocity in Flow/Initial state.
    std::optional<std::uint64_t> origin = {};

    /// The contents of those of OutputDirectory::histories that the run has, by file.
    std::map<std::string, std::string> histories = {};
  };

  /// All of a checkpoint except the velocity. doc/checkpoints.md describes the format.
  struct CheckpointHeader
  {
    RunRecord     record;
    FlowHistory   history;
    std::uint64_t n_cells           = 0;
    unsigned int  values_per_cell   = 0;
    std::uint64_t velocity_checksum = 0;
  };

  std::string
  to_json(const CheckpointHeader &header);

  /// Throws InputError if the text is not what to_json() writes.
  CheckpointHeader
  header_from_json(const std::string &json);
} // namespace DGDissipation::internal

#endif
