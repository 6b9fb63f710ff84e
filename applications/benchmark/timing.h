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
  /// The shortest wall time of the slowest rank, from at least five calls and a third of a second.
  inline double
  best_time(const std::function<void()> &work, const MPI_Comm communicator)
  {
    double best = std::numeric_limits<double>::infinity(), total = 0;
    for (int calls = 0; calls < 5 || total < 1. / 3; ++calls)
      {
        MPI_Barrier(communicator);
        const double start = MPI_Wtime();
        work();
        double seconds = MPI_Wtime() - start;
        MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, communicator);
        best = std::min(best, seconds);
        total += seconds;
      }
    return best;
  }

  struct Timing
  {
    const char *name;
    double      seconds;
  };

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
