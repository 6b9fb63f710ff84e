#ifndef dg_dissipation_taylor_green_summary_h
#define dg_dissipation_taylor_green_summary_h

#include <string>

#include "budget/summary.h"
#include "io/input/parameters.h"
#include "system/stop_request.h"

namespace DGDissipation::internal
{
  /// The wall time of this process in each of its tasks, in seconds.
  struct Timings
  {
    double setup       = 0;
    double stepping    = 0;
    double budget      = 0;
    double statistics  = 0;
    double pictures    = 0;
    double checkpoints = 0;
  };

  /// Adds its own lifetime to a timing.
  struct Stopwatch
  {
    ~Stopwatch()
    {
      seconds += wall_time() - start;
    }

    double      &seconds;
    const double start = wall_time();
  };

  /// The gist of a run's results, and what may mislead in them.
  struct Conclusion
  {
    std::string              text;
    std::vector<std::string> warnings;
  };

  std::vector<std::string>
  find_warnings(const Parameters                &parameters,
                const Verdict                   &verdict,
                const std::optional<Statistics> &statistics);

  /// One line on the method and the mesh.
  std::string
  describe_case(const Parameters &parameters);

  /// The peak of the dissipation rate, how it splits there, and the verdict.
  std::string
  summarize(const CsvTable &rows, const Verdict &verdict);

  std::string
  summarize(const Statistics &statistics);

  std::string
  summarize(const Timings &timings);
} // namespace DGDissipation::internal

#endif
