#ifndef dg_dissipation_io_output_time_series_h
#define dg_dissipation_io_output_time_series_h

#include <map>
#include <string>
#include <vector>

#include "flow/energy_budget.h"

// The text of dissipation.csv and spectra.csv. The first column of both is the time.

namespace DGDissipation::internal
{
  struct Spectrum;

  /// The numbers of a line, by the names of their columns.
  using CsvRow = std::map<std::string, double>;

  std::string
  csv_line(const std::vector<double> &numbers);

  /// Throws InputError for a row that is not one number per column.
  std::vector<CsvRow>
  parse_rows(const std::string &csv);

  /// The time in the last line of @p csv, or -1 if it has no more than a header.
  double
  last_time_in(const std::string &csv);

  std::string
  budget_header();

  std::string
  budget_line(const EnergyBudget &budget);

  bool
  is_finite(const EnergyBudget &budget);

  /**
   * A dissipation.csv of an earlier release, with the columns that have been appended since: 0 for
   * a term that it lacked, and "nan" for others. Throws InputError if it has other columns, no row,
   * or a row that is not numbers.
   */
  std::string
  with_all_columns(const std::string &csv);

  /// Reads what budget_header() and budget_line() wrote.
  std::vector<EnergyBudget>
  parse_budgets(const std::string &csv);

  std::string
  spectrum_header();

  std::string
  spectrum_lines(double time, const Spectrum &spectrum);
} // namespace DGDissipation::internal

#endif
