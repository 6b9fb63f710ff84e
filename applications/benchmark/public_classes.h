#ifndef dg_dissipation_benchmark_public_classes_h
#define dg_dissipation_benchmark_public_classes_h

#include <cmath>
#include <vector>

#include "base/broken_space.h"
#include "timing.h"

namespace Benchmark
{
  inline void
  fill_with_noise(DGDissipation::internal::NodalVector &vector)
  {
    for (unsigned int i = 0; i < vector.locally_owned_size(); ++i)
      vector.local_element(i) = 1e-3 * std::sin(i);
  }

  /// The public classes on the space of with_plain_laplacian(), and if asked for that baseline, in
  /// alternating rounds.
  std::vector<Timing>
  time_public_classes(const dealii::Mapping<3>       &mapping,
                      const dealii::Triangulation<3> &triangulation,
                      unsigned int                    degree,
                      bool                            with_baseline);
} // namespace Benchmark

#endif
