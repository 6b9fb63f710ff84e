#ifndef dg_dissipation_base_errors_h
#define dg_dissipation_base_errors_h

#include <stdexcept>

namespace DGDissipation::internal
{
  /**
   * The input asks for something wrong or unsupported. The library throws it on all ranks with the
   * same message, so that a program can print it once and end without aborting MPI.
   */
  struct InputError : std::runtime_error
  {
    using std::runtime_error::runtime_error;
  };

  /// A run cannot go on: it blew up, a solver failed or a disk is full.
  struct RunError : std::runtime_error
  {
    using std::runtime_error::runtime_error;
  };
} // namespace DGDissipation::internal

#endif
