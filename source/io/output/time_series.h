#ifndef dg_dissipation_io_output_time_series_h
#define dg_dissipation_io_output_time_series_h

#include <map>
#include <string>
#include <vector>

#include "files/csv_table.h"
#include "flow/flow_budget.h"
#include "flow/measurements.h"
#include "io/input/parameters.h"

// The text of the solver's tables over time.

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

  /// Whether a run has any of OutputDirectory::histories.
  bool
  has_histories(const Parameters &parameters);

  /// One row for each of those that it has, by file.
  std::map<std::string, CsvTable>
  history_rows(const Parameters &parameters, double time, const Measurements &measured);

  std::string
  spectrum_header();

  /// Shell i has the wave number i times @p shell_width.
  std::string
  spectrum_lines(double time, double shell_width, const std::vector<double> &energy);
} // namespace DGDissipation::internal

#endif
