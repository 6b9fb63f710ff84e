#ifndef dg_dissipation_benchmark_plain_laplacian_h
#define dg_dissipation_benchmark_plain_laplacian_h

#include <deal.II/fe/mapping.h>

#include <functional>

namespace Benchmark
{
  /**
   * Hands @p use one application of the interior penalty Laplacian on Q_k^3, written with
   * FEEvaluation in the usual way and at deal.II's own vector width. The degree is 2, 4 or 8.
   */
  void
  with_plain_laplacian(const dealii::Mapping<3>                                 &mapping,
                       const dealii::Triangulation<3>                           &triangulation,
                       unsigned int                                              degree,
                       const std::function<void(const std::function<void()> &)> &use);
} // namespace Benchmark

#endif
