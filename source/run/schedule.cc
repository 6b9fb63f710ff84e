#include "run/schedule.h"

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "io/input/values.h"

namespace DGDissipation::internal
{
  namespace
  {
    constexpr double time_tolerance = 1e-12;

    /// How many whole intervals fit into @p time.
    double
    n_intervals(const double time, const double interval)
    {
      return std::floor(time / interval * (1 + time_tolerance));
    }

    /// The multiples of @p interval before the end, and the end. Rounding makes 3 * 0.1 be 0.3.
    std::vector<double>
    multiples_and_end(const double interval, const double end_time)
    {
      std::vector<double> times;
      for (unsigned int n = 0; is_before(n * interval, end_time); ++n)
        times.push_back(parse_number(to_text(n * interval, 15)));
      times.push_back(end_time);
      return times;
    }
  } // namespace


  bool
  is_before(const double a, const double b)
  {
    return a < b * (1 - time_tolerance);
  }


  bool
  is_regular_row(const OutputSettings &settings, const double time)
  {
    return !is_before(n_intervals(time, settings.row_interval) * settings.row_interval, time);
  }


  std::vector<Stop>
  make_stops(const OutputSettings &settings, const double end_time)
  {
    std::vector<Stop> stops;
    const auto        add = [&](const double time, bool Stop::*const output) {
      auto stop = std::partition_point(
        stops.begin(), stops.end(), [&](const Stop &other) { return is_before(other.time, time); });
      if (stop == stops.end() || is_before(time, stop->time))
        stop = stops.insert(stop, Stop{time});
      (*stop).*output = true;
    };

    for (const double time : multiples_and_end(settings.row_interval, end_time))
      add(time, &Stop::row);
    if (settings.field_interval > 0)
      for (const double time : multiples_and_end(settings.field_interval, end_time))
        add(time, &Stop::fields);
    for (const double time : settings.spectrum_times)
      if (!is_before(end_time, time))
        add(time, &Stop::spectrum);
    if (settings.spectrum_interval > 0)
      for (const double time : multiples_and_end(settings.spectrum_interval, end_time))
        if (!is_before(n_intervals(time, settings.spectrum_interval) * settings.spectrum_interval,
                       time))
          add(time, &Stop::spectrum);
    return stops;
  }


  bool
  is_last_checkpoint(const OutputSettings &settings,
                     const double          end_time,
                     const double          previous_time,
                     const double          time)
  {
    const double last_row = n_intervals(end_time, settings.row_interval) * settings.row_interval;
    return settings.checkpoint_interval > 0 && is_before(previous_time, last_row) &&
           !is_before(time, last_row);
  }


  bool
  is_checkpoint_due(const OutputSettings &settings,
                    const double          end_time,
                    const double          previous_time,
                    const double          time)
  {
    const double interval = settings.checkpoint_interval;
    return interval > 0 &&
           (time == 0 || (is_before(time, end_time) &&
                          n_intervals(time, interval) > n_intervals(previous_time, interval)));
  }
} // namespace DGDissipation::internal
