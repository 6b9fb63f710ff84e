#ifndef dg_dissipation_io_system_memory_h
#define dg_dissipation_io_system_memory_h

#include <mpi.h>

namespace DGDissipation::internal
{
  /**
   * Throws InputError if @p n_bytes, spread evenly over the ranks, exceed the memory of a node, the
   * limit of its control group, or the address space that a process may use.
   */
  void
  require_memory(double n_bytes, MPI_Comm communicator);
} // namespace DGDissipation::internal

#endif
