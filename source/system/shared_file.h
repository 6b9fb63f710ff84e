#ifndef dg_dissipation_system_shared_file_h
#define dg_dissipation_system_shared_file_h

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace DGDissipation::internal
{
  using WriteAt = std::function<void(std::uint64_t offset, std::string_view bytes)>;

  /**
   * Creates a file in the place of any that is at @p path, has each rank write its parts through
   * MPI-IO, and flushes it. The parts must not overlap, and @p write_parts must not communicate.
   * Throws RunError.
   */
  void
  write_shared_file(const std::string                          &path,
                    MPI_Comm                                    communicator,
                    const std::function<void(const WriteAt &)> &write_parts);

  /**
   * Throws RunError on all ranks unless each of them finds a file of @p size bytes, as rank zero
   * did.
   */
  void
  require_shared_file(const std::string &path, std::uint64_t size, MPI_Comm communicator);
} // namespace DGDissipation::internal

#endif
