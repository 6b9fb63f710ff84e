#ifndef dg_dissipation_budget_verdict_h
#define dg_dissipation_budget_verdict_h

#include <iosfwd>
#include <optional>
#include <vector>

namespace DGDissipation
{
  /// How much of a run's dissipation is the scheme's. `summary.json` holds the same.
  struct Verdict
  {
    /// Parts of all dissipation, which is BudgetRow::physical plus BudgetRow::numerical_total.
    struct Shares
    {
      /// All but BudgetRow::physical and the model. It is negative if the scheme makes energy.
      double numerical;

      /// The term that is named `model`.
      double model;

      /// The @f$1/\nu@f$ at which the lifted flux alone would dissipate what the run does.
      double effective_reynolds_number;
    };

    /// Up to which wave number the scheme's part stays small beside @f$2\nu k^2 E(k)@f$.
    struct Scales
    {
      /// The time of the budget by wave number.
      double time;

      /// The last shell below 1%. Nothing if the first exceeds it.
      std::optional<double> one_percent;

      /// The same for 10%.
      std::optional<double> ten_percent;
    };

    /// @f$1/\nu@f$.
    double reynolds_number = 0;

    /// The time of the row with the largest dissipation.
    double peak_time = 0;

    /// In that row. Nothing if there was no dissipation.
    std::optional<Shares> at_peak;

    /// Of the integrals over all rows, by the trapezoidal rule.
    std::optional<Shares> over_run;

    /// One entry for each budget by wave number, if that has a term named `convective`.
    std::vector<Scales> scales;

    /// Whether a boundary has the natural condition. The shares then count what the flow carries
    /// through it, unless that was passed as a force.
    bool has_open_boundary = false;

    /// Whether the scheme made more energy over the run than was dissipated. #over_run is then
    /// empty.
    bool has_gained_energy = false;

    /// The energy that the time stepper took, over what the run dissipated. The other figures leave
    /// it out. Nothing for a host, whose stepper is unknown.
    std::optional<double> time_stepping_share;
  };

  /// Writes a few lines for a reader, or none if there was no dissipation.
  std::ostream &
  operator<<(std::ostream &out, const Verdict &verdict);
} // namespace DGDissipation

#endif
