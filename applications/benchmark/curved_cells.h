#ifndef dg_dissipation_benchmark_curved_cells_h
#define dg_dissipation_benchmark_curved_cells_h

namespace Benchmark
{
  /// Prints what the public classes cost for SIP on Q_k^3, with a mapping of the same degree.
  void
  time_library_on_ball(unsigned int degree);
} // namespace Benchmark

#endif
