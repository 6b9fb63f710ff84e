#ifndef dg_dissipation_taylor_green_simulation_h
#define dg_dissipation_taylor_green_simulation_h

#include <mpi.h>

#include "io/input/parameters.h"

namespace DGDissipation::internal
{
  /**
   * Runs to the end time, or until a signal or the wall-time limit stops it, and writes the
   * results. Bad input is refused before any earlier result is touched.
   */
  void
  simulate(const Parameters &parameters, bool resume, MPI_Comm communicator);
} // namespace DGDissipation::internal

#endif
