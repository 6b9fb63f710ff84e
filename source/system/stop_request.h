#ifndef dg_dissipation_system_stop_request_h
#define dg_dissipation_system_stop_request_h

#include <mpi.h>

#include <string>

namespace DGDissipation::internal
{
  /**
   * From now on SIGTERM, SIGUSR1 and SIGINT only ask for a stop, and a closed pipe or a file that
   * grows past its limit is an error of the write call instead of the end of the process.
   */
  void
  catch_signals();

  /// The seconds since the program started.
  double
  wall_time();

  /**
   * Why the run should stop now, or nothing. All ranks get the same answer, whichever of them
   * received a signal. A limit of zero seconds is no limit.
   */
  std::string
  reason_to_stop(double wall_time_limit, MPI_Comm communicator);
} // namespace DGDissipation::internal

#endif
