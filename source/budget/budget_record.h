#ifndef dg_dissipation_budget_budget_record_h
#define dg_dissipation_budget_budget_record_h

#include <optional>
#include <string>

#include "budget/batch_means.h"
#include "budget/result_folder.h"
#include "files/json.h"

namespace DGDissipation::internal
{
  /// What a run's budget has gathered so far. It is stored for a restart, and restores the files.
  struct BudgetRecord
  {
    /// The members of @p tree that store() has put there. Throws Boost's ptree_error or InputError.
    void
    restore(const JsonTree &tree);

    void
    store(JsonTree &tree) const;

    /// Whether a run could have led here. Throws InputError for a damaged row.
    bool
    is_consistent() const;

    /// Collective. Brings the three tables in @p folder to this state.
    void
    write_tables(const ResultFolder &folder) const;

    /// The contents of dissipation.csv, spectral_budget.csv and spectral_remainder.csv, or nothing.
    std::string budgets, spectral_budgets = {}, spectral_remainders = {};

    /// From when on the rows are samples, and the samples since.
    std::optional<double> statistics_start = {};
    BatchMeans            averages         = {};
  };
} // namespace DGDissipation::internal

#endif
