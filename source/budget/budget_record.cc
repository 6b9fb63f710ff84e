#include "budget/budget_record.h"

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "files/csv_table.h"

namespace DGDissipation::internal
{
  void
  BudgetRecord::restore(const JsonTree &tree)
  {
    budgets             = tree.get<std::string>("budgets");
    spectral_budgets    = tree.get("spectral_budgets", "");
    spectral_remainders = tree.get("spectral_remainders", "");
    if (const auto statistics = tree.get_child_optional("statistics"))
      {
        statistics_start = statistics->get<double>("start");
        averages         = {
                  statistics->get<double>("first_time"), statistics->get<double>("last_time"), {}};
        for (const auto &[no_name, batch] : statistics->get_child("batches"))
          averages.batches.push_back(
            {batch.get<std::uint64_t>("samples"), from_hex(batch.get<std::string>("sums"))});
      }
  }


  void
  BudgetRecord::store(JsonTree &tree) const
  {
    tree.put("budgets", budgets);
    tree.put("spectral_budgets", spectral_budgets);
    tree.put("spectral_remainders", spectral_remainders);
    if (!statistics_start)
      return;

    JsonTree batches;
    for (const BatchMeans::Batch &batch : averages.batches)
      {
        JsonTree entry;
        entry.put("samples", std::to_string(batch.n_samples));
        entry.put("sums", to_hex(batch.sums));
        batches.push_back({"", entry});
      }
    tree.put("statistics.start", to_text(*statistics_start));
    tree.put("statistics.first_time", to_text(averages.first_time));
    tree.put("statistics.last_time", to_text(averages.last_time));
    tree.put_child("statistics.batches", batches);
  }


  bool
  BudgetRecord::is_consistent() const
  {
    const CsvTable shells = CsvTable::parse(spectral_budgets);
    for (const char *const name : {"time", "wavenumber", "molecular", "numerical"})
      if (!shells.rows.empty() && !shells.has(name))
        return false;
    for (const std::vector<double> &row : shells.rows)
      if (!std::all_of(row.begin(), row.end(), [](const double x) { return std::isfinite(x); }))
        return false;
    return averages.is_consistent();
  }


  void
  BudgetRecord::write_tables(const ResultFolder &folder) const
  {
    folder.replace(ResultFolder::budgets, budgets);
    folder.replace(ResultFolder::spectral_budgets, spectral_budgets);
    folder.replace(ResultFolder::spectral_remainders, spectral_remainders);
  }
} // namespace DGDissipation::internal
