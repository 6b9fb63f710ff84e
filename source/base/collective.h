#ifndef dg_dissipation_base_collective_h
#define dg_dissipation_base_collective_h

#include <deal.II/base/mpi.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/errors.h"

namespace DGDissipation::internal
{
  /// True also for a serial program that never starts MPI, where deal.II 9.4 cannot count ranks.
  bool
  is_serial(MPI_Comm communicator);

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

  std::vector<double>
  summed_over_ranks(std::vector<double> values, MPI_Comm communicator);

  /// The values of all ranks, one after the other, on all ranks.
  std::vector<double>
  gathered_from_ranks(std::vector<double> values, MPI_Comm communicator);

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

  /// If any rank has a message, all ranks throw that of the first such rank as an InputError.
  void
  throw_on_all_ranks(const std::string &message, MPI_Comm communicator);

  /// Runs functions of a caller's @p form, whose exception on one rank must not strand the others.
  void
  call_user(MPI_Comm                     communicator,
            const std::function<void()> &work,
            const std::string           &form = "ViscousForm");
} // namespace DGDissipation::internal

#endif
