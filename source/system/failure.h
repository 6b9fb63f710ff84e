#ifndef dg_dissipation_system_failure_h
#define dg_dissipation_system_failure_h

#include <mpi.h>

#include <functional>

namespace DGDissipation::internal
{
  /**
   * Runs @p program on all ranks, and returns the exit status: 0, or 2 after an InputError, or 1
   * after any other exception.
   *
   * Whichever ranks throw, one of them prints its error. If the others have not thrown a few
   * seconds later, they may be waiting for it, and it aborts the job with that status.
   */
  int
  run_and_report(MPI_Comm communicator, const std::function<void()> &program);
} // namespace DGDissipation::internal

#endif
