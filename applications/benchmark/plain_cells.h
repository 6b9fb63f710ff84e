#ifndef dg_dissipation_benchmark_plain_cells_h
#define dg_dissipation_benchmark_plain_cells_h

namespace Benchmark
{
  /// On one rank. Prints what the split costs on simplices and with hp, beside one assembly of SIP.
  void
  time_plain_back_end();
} // namespace Benchmark

#endif
