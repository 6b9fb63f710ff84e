#ifndef dg_dissipation_system_memory_h
#define dg_dissipation_system_memory_h

#include <mpi.h>

namespace DGDissipation::internal
{
  /**
   * Each rank names the @p n_bytes that it needs. Throws InputError if they exceed the address
   * space that it may use, or on any node together its memory or the limit of its control group.
   */
  void
  require_memory(double n_bytes, MPI_Comm communicator);
} // namespace DGDissipation::internal

#endif
