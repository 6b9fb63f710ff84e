#include <fftw3.h>

#include <memory>

#include "baselines.h"
#include "flow/box/simd/lines.h"
#include "timing.h"

namespace Benchmark
{
  double
  measure_peak_rate()
  {
    using namespace DGDissipation::internal::box;

    // Enough independent chains to hide the latency. The volatile keeps them from being folded.
    constexpr int   n_chains = 12, n_rounds = 1000000;
    volatile double opaque = 0.5;
    const auto      work   = [&] {
      Line<n_chains> chains;
      for (Pack &chain : chains.entries)
        chain = +opaque;
      const Pack factor = +opaque;
      for (int round = 0; round < n_rounds; ++round)
        static_for<n_chains>([&](auto i) { chains[i] = chains[i] * factor + factor; });
      static_for<n_chains>([&](auto i) { opaque = chains[i][0] / 2; });
    };
    return 2e-9 * n_lanes * n_chains * n_rounds / best_time(work, MPI_COMM_SELF);
  }


  double
  time_spectral_stage(const unsigned int n)
  {
    const int         m        = static_cast<int>(3 * n / 2);
    const std::size_t n_points = std::size_t{1} * m * m * m;

    using Plan = std::unique_ptr<fftw_plan_s, decltype(&fftw_destroy_plan)>;
    const std::unique_ptr<double, decltype(&fftw_free)>       values(fftw_alloc_real(n_points),
                                                               fftw_free);
    const std::unique_ptr<fftw_complex, decltype(&fftw_free)> modes(
      fftw_alloc_complex(n_points / m * (m / 2 + 1)), fftw_free);

    fftw_set_timelimit(5);
    const Plan to_modes(fftw_plan_dft_r2c_3d(m, m, m, values.get(), modes.get(), FFTW_MEASURE),
                        fftw_destroy_plan);
    const Plan to_values(fftw_plan_dft_c2r_3d(m, m, m, modes.get(), values.get(), FFTW_MEASURE),
                         fftw_destroy_plan);
    std::fill_n(values.get(), n_points, 0.);

    const double forward = best_time([&] { fftw_execute(to_modes.get()); }, MPI_COMM_SELF);
    return 6 * forward + 3 * best_time([&] { fftw_execute(to_values.get()); }, MPI_COMM_SELF);
  }
} // namespace Benchmark
