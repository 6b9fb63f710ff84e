#ifndef dg_dissipation_io_system_collective_h
#define dg_dissipation_io_system_collective_h

#include <mpi.h>

#include <functional>
#include <optional>
#include <string>

namespace DGDissipation::internal
{
  bool
  is_root(MPI_Comm communicator);

  std::string
  host_name();

  /// As "rank 3 on node17".
  std::string
  describe_rank(MPI_Comm communicator);

  /// The text of rank @p root, on all ranks.
  std::string
  broadcast(std::string text, MPI_Comm communicator, int root = 0);

  struct Failure
  {
    std::string message;
    bool        is_input_error = false;
  };

  /// Runs @p action on this rank, and returns whatever it throws.
  std::optional<Failure>
  failure_of(const std::function<void()> &action);

  /**
   * Runs @p action, which must not communicate. If it throws on any rank, all ranks throw the error
   * of the lowest such rank: an InputError as it is, anything else as a RunError.
   */
  void
  run_on_all_ranks(MPI_Comm communicator, const std::function<void()> &action);

  /// Runs @p action on rank zero only. All ranks throw if it fails.
  void
  run_on_root(MPI_Comm communicator, const std::function<void()> &action);
} // namespace DGDissipation::internal

#endif
