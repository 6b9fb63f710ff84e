#ifndef dg_dissipation_io_output_checkpoint_h
#define dg_dissipation_io_output_checkpoint_h

#include <mpi.h>

#include <string>

#include "flow/flow_state.h"
#include "io/output/checkpoint_header.h"

namespace DGDissipation::internal
{
  /**
   * Each rank writes its cells into one new file, which then replaces @p path in one step. On
   * failure, all ranks throw RunError and the earlier checkpoint stays.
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
    /// Reads the header.
    CheckpointReader(std::string name, MPI_Comm communicator);

    const CheckpointHeader &
    get_header() const;

    /// Refuses values of Parameters::identity that differ from those of the run that wrote the
    /// file.
    void
    check_parameters(const std::map<std::string, std::string> &parameters) const;

    /// Fills in the history, and the values of the cells that @p state lists.
    void
    read_state(FlowState &state) const;

  private:
    [[noreturn]] void
    refuse(const std::string &cause) const;

    const std::string path;
    MPI_Comm          communicator;
    CheckpointHeader  header;
    std::uint64_t     velocity_offset = 0;
  };

  /// Stands for the contents of a mesh file among the parameters of a checkpoint.
  std::string
  describe_contents(const std::string &file, MPI_Comm communicator);
} // namespace DGDissipation::internal

#endif
