#ifndef dg_dissipation_flow_flow_budget_h
#define dg_dissipation_flow_flow_budget_h

#include <dg_dissipation/budget/budget_row.h>

namespace DGDissipation::internal
{
  /// One row of the solver's dissipation.csv. Its terms have the names of TermDefinition::column.
  struct FlowBudget : BudgetRow
  {
    double time_stepping_loss = 0;
  };
} // namespace DGDissipation::internal

#endif
