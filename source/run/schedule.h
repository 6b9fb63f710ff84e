#ifndef dg_dissipation_run_schedule_h
#define dg_dissipation_run_schedule_h

#include <vector>

#include "io/input/parameters.h"

namespace DGDissipation::internal
{
  /// A time that the steps land on, and what is written there.
  struct Stop
  {
    double time     = 0;
    bool   row      = false;
    bool   fields   = false;
    bool   spectrum = false;
  };

  /// Whether @p a comes before @p b by more than round-off.
  bool
  is_before(double a, double b);

  /// Whether @p time is a multiple of the row interval, as the end time need not be.
  bool
  is_regular_row(const OutputSettings &settings, double time);

  /// The stops from zero to @p end_time. Times that differ by round-off share one stop.
  std::vector<Stop>
  make_stops(const OutputSettings &settings, double end_time);

  /**
   * Whether the last checkpoint follows the step from @p previous_time to @p time. It is at the
   * last multiple of the row interval and not at an end time between two multiples, where a longer
   * run would not land. A run resumed from it equals that longer run.
   */
  bool
  is_last_checkpoint(const OutputSettings &settings,
                     double                end_time,
                     double                previous_time,
                     double                time);

  /**
   * The same for the others, and for the start if both times are zero. Checkpoints never shorten a
   * step, so they leave the results as they are.
   */
  bool
  is_checkpoint_due(const OutputSettings &settings,
                    double                end_time,
                    double                previous_time,
                    double                time);
} // namespace DGDissipation::internal

#endif
