#ifndef dg_dissipation_budget_budget_columns_h
#define dg_dissipation_budget_budget_columns_h

#include <dg_dissipation/budget/budget_row.h>

#include <cmath>
#include <string>
#include <vector>

namespace DGDissipation::internal
{
  /// The names of the numbers in a BudgetRow, in the order of a host's dissipation.csv.
  std::vector<std::string>
  fixed_columns(bool is_compressible);

  /// The member of that name, or else the term.
  double &
  entry_of(BudgetRow &row, const std::string &name);

  /// Sets the entries that come from the gradient of u, given their integrals over this @p volume.
  template <typename Split>
  void
  put_split(BudgetRow &row, const Split &split, const double volume)
  {
    row.physical        = split.physical / volume;
    row.numerical       = split.numerical / volume;
    row.physical_broken = split.physical_broken / volume;
    row.enstrophy       = split.curl_squared / (2 * volume);
    row.divergence      = std::sqrt(split.divergence_squared / volume);
  }

  /// Sets what follows from the other entries: numerical_broken, both totals and the remainder.
  void
  close_budget(BudgetRow &row);

  /// Throws InputError unless a term can have this @p name in all tables, beside the @p others.
  void
  check_term_name(const std::string &name, std::vector<std::string> others);
} // namespace DGDissipation::internal

#endif
