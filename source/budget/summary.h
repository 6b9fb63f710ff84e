#ifndef dg_dissipation_budget_summary_h
#define dg_dissipation_budget_summary_h

#include <dg_dissipation/budget/verdict.h>

#include "budget/result_folder.h"
#include "budget/statistics.h"
#include "files/csv_table.h"

namespace DGDissipation::internal
{
  /// From dissipation.csv and spectral_budget.csv, which may be empty. doc/outputs.md defines each
  /// figure.
  Verdict
  compute_verdict(const CsvTable &rows, const CsvTable &shells, double viscosity);

  /// What all terms take together in each row, whatever is put in.
  std::vector<double>
  all_dissipation(const CsvTable &rows);

  /// Collective. Writes summary.json and statistics.csv, which follow from the other tables and the
  /// averages.
  void
  write_summary(const ResultFolder              &folder,
                const Verdict                   &verdict,
                const std::optional<Statistics> &statistics,
                const CsvTable                  &shells,
                bool                             must_last);
} // namespace DGDissipation::internal

#endif
