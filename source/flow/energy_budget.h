#ifndef dg_dissipation_flow_energy_budget_h
#define dg_dissipation_flow_energy_budget_h

#include "flow/terms.h"

namespace DGDissipation::internal
{
  /// One row of dissipation.csv. Every value is per unit volume, and every rate includes nu.
  struct EnergyBudget
  {
    double time               = 0;
    double kinetic_energy     = 0;
    double dissipation_rate   = 0;
    double physical           = 0;
    double numerical          = 0;
    double physical_broken    = 0;
    double numerical_broken   = 0;
    double numerical_total    = 0;
    double time_stepping_loss = 0;
    double enstrophy          = 0;
    double divergence         = 0;

    /// What each term takes from the energy, or for TermKind::driving what it puts in.
    Terms terms;

    /// What all terms take together, whatever a force puts in.
    double
    all_dissipation() const
    {
      return physical + numerical_total;
    }
  };
} // namespace DGDissipation::internal

#endif
