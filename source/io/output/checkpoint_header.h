#ifndef dg_dissipation_io_output_checkpoint_header_h
#define dg_dissipation_io_output_checkpoint_header_h

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "flow/flow_state.h"

namespace DGDissipation::internal
{
  /// What a run has written so far. A resumed run restores its output files from this.
  struct RunRecord
  {
    /// Parameters::identity.
    std::map<std::string, std::string> parameters;

    /// The contents of dissipation.csv and spectra.csv.
    std::string budgets;
    std::string spectra;

    std::vector<double> field_times;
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

  /// Throws a std::exception if the text is not what to_json() writes.
  CheckpointHeader
  header_from_json(const std::string &json);
} // namespace DGDissipation::internal

#endif
