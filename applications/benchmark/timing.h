#ifndef dg_dissipation_benchmark_timing_h
#define dg_dissipation_benchmark_timing_h

#include <mpi.h>

#include <algorithm>
#include <functional>
#include <limits>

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
} // namespace Benchmark

#endif
