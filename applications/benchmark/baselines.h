#ifndef dg_dissipation_benchmark_baselines_h
#define dg_dissipation_benchmark_baselines_h

#include "grid/mesh.h"
#include <functional>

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

  /**
   * Hands @p use one application of the interior penalty Laplacian on Q_k^3, written with
   * FEEvaluation in the usual way and at deal.II's own vector width. The degree is 2, 4 or 8.
   */
  void
  with_plain_laplacian(const DGDissipation::internal::Mesh<3>                   &mesh,
                       unsigned int                                              degree,
                       const std::function<void(const std::function<void()> &)> &use);
} // namespace Benchmark

#endif
