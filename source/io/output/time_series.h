#ifndef dg_dissipation_io_output_time_series_h
#define dg_dissipation_io_output_time_series_h

#include <string>
#include <vector>

#include "flow/flow_budget.h"

// The text of the solver's dissipation.csv and spectra.csv.

namespace DGDissipation::internal
{
  std::string
  budget_header();

  /// Throws RunError if a number is not finite.
  std::string
  budget_line(FlowBudget budget);

  /**
   * A dissipation.csv of an earlier release, with the columns that have been appended since: 0 for
   * a term that it lacked, and "nan" for others. Throws InputError if it has other columns, no row,
   * or a row that is not numbers.
   */
  std::string
  with_all_columns(const std::string &csv);

  std::string
  spectrum_header();

  /// Shell i has the wave number i times @p shell_width.
  std::string
  spectrum_lines(double time, double shell_width, const std::vector<double> &energy);
} // namespace DGDissipation::internal

#endif
