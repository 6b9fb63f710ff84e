#ifndef dg_dissipation_run_spectrum_h
#define dg_dissipation_run_spectrum_h

#include <mpi.h>

#include <vector>

#include "flow/flow_state.h"
#include "io/input/parameters.h"

namespace DGDissipation::internal
{
  /**
   * The kinetic energy per unit volume and wavenumber. Shell @f$i@f$ holds the modes whose
   * @f$|k|@f$ is nearest to @f$i \Delta k@f$, so that @f$\sum_i E_i \Delta k@f$ is the mean of
   * @f$|u|^2 / 2@f$ over the points of UniformSamples.
   */
  struct Spectrum
  {
    double              shell_width = 0;
    std::vector<double> energy;
  };

  /// The mesh must be a box. Between walls, this is the spectrum of the mirrored, periodic flow.
  Spectrum
  compute_spectrum(const FlowState &state, const Parameters &parameters, MPI_Comm communicator);

  /// About how many bytes compute_spectrum() needs on one of @p n_ranks.
  double
  spectrum_memory(const Parameters &parameters, unsigned int rank, unsigned int n_ranks);
} // namespace DGDissipation::internal

#endif
