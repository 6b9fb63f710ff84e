#ifndef dg_dissipation_budget_spectral_budget_h
#define dg_dissipation_budget_spectral_budget_h

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "budget/budget_record.h"
#include "budget/lattice.h"
#include "files/csv_table.h"

namespace DGDissipation::internal
{
  /// The field w = M^-1 r of a part r(u, .) of the equations.
  struct TermField
  {
    std::string name;

    /// Of size zero for a term that the run lacks.
    NodalVector values;

    /// The mean of u.w.
    double total = 0;
  };

  /// The energy budget by wave number, from the exact Fourier coefficients of the polynomials.
  struct SpectralBudget
  {
    /// Collective. Adds the rows to the two tables, in @p record and in @p folder.
    void
    write(BudgetRecord &record, const ResultFolder &folder) const;

    /// Per unit wave number.
    CsvTable shells;

    /// All that lies beyond the last shell. It has no `molecular`, which is infinite since u jumps.
    CsvTable remainder;
  };

  /// The wave with two unknowns per wavelength.
  inline double
  cutoff_wavenumber(const unsigned int degree, const double cell_size)
  {
    return M_PI * (degree + 1) / cell_size;
  }

  /**
   * The mean over the times from @p start on of the table SpectralBudget::shells, with the sampling
   * error of the energy if there are enough. Only the last times count that have the same shells.
   */
  CsvTable
  average_shells(const CsvTable &shells, double start);

  /// Throws InputError unless the cells are equal, and each axis is periodic or has free-slip
  /// walls.
  void
  check_waves_fit(const Lattice &lattice);

  /**
   * Collective. Between free-slip walls the flow is continued by its mirror image. @p energy is the
   * mean of |u|^2 / 2. Without a @p shell_width, the shells are as wide as the lowest wave number.
   */
  SpectralBudget
  compute_spectral_budget(const Lattice                &lattice,
                          double                        time,
                          const NodalVector            &u,
                          double                        energy,
                          double                        viscosity,
                          const std::vector<TermField> &terms,
                          double                        shell_width = 0);

  /// The bytes per Gauss point that this and the fields of the terms need.
  constexpr double spectral_budget_bytes_per_point = 3 * 20 * sizeof(double);
} // namespace DGDissipation::internal

#endif
