#ifndef dg_dissipation_benchmark_timing_h
#define dg_dissipation_benchmark_timing_h

#include <mpi.h>

#include <algorithm>
#include <cstdio>
#include <functional>
#include <limits>
#include <vector>

namespace Benchmark
{
  struct Task
  {
    const char           *name;
    std::function<void()> work;
  };

  struct Timing
  {
    const char *name;
    double      seconds;
  };

  /**
   * The shortest wall time of each task on the slowest rank. The tasks take turns, so that a change
   * in the machine's load meets them all, for at least five rounds and a third of a second per
   * task.
   */
  inline std::vector<Timing>
  best_times(const std::vector<Task> &tasks, const MPI_Comm communicator)
  {
    std::vector<Timing> best(tasks.size(), {nullptr, std::numeric_limits<double>::infinity()});
    double              total = 0;
    for (int round = 0; round < 5 || total < static_cast<double>(tasks.size()) / 3; ++round)
      for (std::size_t i = 0; i < tasks.size(); ++i)
        {
          MPI_Barrier(communicator);
          const double start = MPI_Wtime();
          tasks[i].work();
          double seconds = MPI_Wtime() - start;
          MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, communicator);
          best[i] = {tasks[i].name, std::min(best[i].seconds, seconds)};
          total += seconds;
        }
    return best;
  }

  inline double
  best_time(const std::function<void()> &work, const MPI_Comm communicator)
  {
    return best_times({{nullptr, work}}, communicator)[0].seconds;
  }

  inline bool
  is_root()
  {
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank == 0;
  }

  /// The last column, with the heading @p unit, has each time over the first.
  inline void
  print_timings(const std::vector<Timing> &timings, const double n_unknowns, const char *unit)
  {
    std::printf("  %-32s %10s %10s %10s\n", "", "ms", "MDoF/s", unit);
    for (const auto &[name, seconds] : timings)
      std::printf("  %-32s %10.3f %10.1f %10.2f\n",
                  name,
                  1e3 * seconds,
                  1e-6 * n_unknowns / seconds,
                  seconds / timings[0].seconds);
    std::fflush(stdout);
  }
} // namespace Benchmark

#endif
