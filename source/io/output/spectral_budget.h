#ifndef dg_dissipation_io_output_spectral_budget_h
#define dg_dissipation_io_output_spectral_budget_h

#include <mpi.h>

#include <string>
#include <vector>

#include "flow/flow_sample.h"
#include "io/input/parameters.h"

namespace DGDissipation::internal
{
  /// The energy budget by wave number, from the exact Fourier coefficients of the polynomials.
  struct SpectralBudget
  {
    struct Column
    {
      std::string name;

      /// Per unit wave number.
      std::vector<double> shells;

      /// All that lies beyond the last shell. For `molecular` that is infinite, since u jumps.
      std::optional<double> remainder;
    };

    /// The lines of spectral_budget.csv, after a header if asked for.
    std::string
    shell_lines(double time, bool with_header) const;

    /// The same for spectral_remainder.csv.
    std::string
    remainder_line(double time, bool with_header) const;

    double              shell_width = 0;
    std::vector<Column> columns;
  };

  /**
   * Collective. Needs a box of equal cells. Between free-slip walls the flow is continued by its
   * mirror image. @p energy is the mean of |u|^2 / 2.
   */
  SpectralBudget
  compute_spectral_budget(const FlowState              &state,
                          double                        energy,
                          const std::vector<TermField> &terms,
                          double                        shell_width,
                          const Parameters             &parameters,
                          MPI_Comm                      communicator);

  /// The bytes per Gauss point that this and the fields of the terms need.
  constexpr double spectral_budget_bytes_per_point = 3 * 20 * sizeof(double);
} // namespace DGDissipation::internal

#endif
