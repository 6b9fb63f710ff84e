#ifndef dg_dissipation_io_input_run_length_h
#define dg_dissipation_io_input_run_length_h

#include "io/input/parameters.h"

namespace DGDissipation::internal
{
  /// A run with more steps, fixed or automatic, counts as one that never ends.
  constexpr double max_time_steps = 1e9;

  /**
   * Throws InputError if automatic steps of the size @p step cannot get from @p time to the end.
   * @p is_stiff says that viscosity and stabilization limit the step more than convection does.
   */
  void
  check_run_length(const Parameters &parameters, double time, double step, bool is_stiff);
} // namespace DGDissipation::internal

#endif
