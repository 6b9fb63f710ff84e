#ifndef dg_dissipation_benchmark_baselines_h
#define dg_dissipation_benchmark_baselines_h


namespace Benchmark
{
  /// The rate of fused multiply-adds on one core, in GFlop/s.
  double
  measure_peak_rate();

  /**
   * The seconds that one core takes for the three backward and six forward real FFTs of a
   * pseudo-spectral stage with n^3 modes and dealiasing by the 3/2 rule.
   */
  double
  time_spectral_stage(unsigned int n);

} // namespace Benchmark

#endif
