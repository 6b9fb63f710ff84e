#ifndef dg_dissipation_io_output_checkpoint_h
#define dg_dissipation_io_output_checkpoint_h

#include <mpi.h>

#include <cstdint>
#include <string>
#include <vector>

#include "flow/flow_state.h"
#include "io/output/checkpoint_header.h"

namespace DGDissipation::internal
{
  /**
   * Each rank writes its cells into one new file. That is read back, and then replaces @p path in
   * one step. A failure is a RunError, and the earlier checkpoint stays.
   */
  void
  write_checkpoint(const std::string &path,
                   const RunRecord   &record,
                   const FlowState   &state,
                   MPI_Comm           communicator);

  /// Reads a checkpoint on any number of ranks. One that is damaged or does not fit is an
  /// InputError.
  class CheckpointReader
  {
  public:
    /// Reads the header. Errors say that one cannot do @p purpose from this checkpoint.
    CheckpointReader(std::string name, MPI_Comm communicator, std::string purpose = "resume");

    const CheckpointHeader &
    get_header() const;

    /// Refuses entries that differ from the stored ones, or from @p defaults where none is stored.
    void
    check_parameters(const Entries &parameters, const Entries &defaults) const;

    /// Whether the velocity has its checksum. Reads past the node's cache, in little memory.
    bool
    is_intact() const;

    /// Fills in the history, and the values of the cells that @p state lists.
    void
    read_state(FlowState &state) const;

    /// Not collective, and not checked against the checksum. Empty if the file is too short.
    std::vector<double>
    read_cell(std::uint64_t index) const;

    [[noreturn]] void
    refuse(const std::string &cause) const;

  private:
    const std::string path, purpose;
    MPI_Comm          communicator;
    CheckpointHeader  header;
    std::uint64_t     velocity_offset = 0;
  };
} // namespace DGDissipation::internal

#endif
