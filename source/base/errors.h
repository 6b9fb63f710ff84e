#ifndef dg_dissipation_base_errors_h
#define dg_dissipation_base_errors_h

#include <stdexcept>

namespace DGDissipation::internal
{
  /**
   * The input asks for something wrong or unsupported. Thrown on all ranks with the same message,
   * so that an application can print it once and end without aborting MPI.
   */
  struct InputError : std::runtime_error
  {
    using std::runtime_error::runtime_error;
  };

  /// A run cannot go on: it blew up, a solver failed or a disk is full. Thrown on all ranks, too.
  struct RunError : std::runtime_error
  {
    using std::runtime_error::runtime_error;
  };
} // namespace DGDissipation::internal

#endif
