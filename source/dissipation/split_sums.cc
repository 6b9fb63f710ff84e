#include "dissipation/split_sums.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/collective.h"

namespace DGDissipation::internal
{
  SplitSums::SplitSums(const SchemeTraits &traits,
                       const double        viscosity,
                       const unsigned int  n_active_cells)
    : traits(traits)
    , viscosity(viscosity)
  {
    result.physical_per_cell.reinit(n_active_cells);
    result.numerical_per_cell.reinit(n_active_cells);
  }


  void
  SplitSums::add_face(const bool   at_boundary,
                      const double penalty,
                      const double consistency,
                      const double power)
  {
    result.penalty[at_boundary] += viscosity * penalty;
    result.consistency[at_boundary] += viscosity * consistency;
    result.boundary_power += viscosity * power;
  }


  void
  SplitSums::add_cell(const unsigned int       active_index,
                      const CellNorms<double> &norms,
                      const double             penalty)
  {
    // LDG has the square of its lifting in the form already.
    const double numerical =
      viscosity * (penalty - (traits.lifting == SchemeTraits::Lifting::own ? 0 : norms.lifting));
    result.physical += result.physical_per_cell[active_index] = viscosity * norms.flux;
    result.numerical += numerical;
    result.physical_broken += viscosity * norms.gradient;
    result.curl_squared += norms.curl;
    result.divergence_squared += norms.divergence;
    result.numerical_per_cell[active_index] =
      without_negative_round_off(numerical, viscosity * norms.lifting);
    n_negative_cells += result.numerical_per_cell[active_index] < 0 ? 1 : 0;
  }


  FullSplit
  SplitSums::finish(const bool is_solved, const MPI_Comm communicator)
  {
    double                      n_failures = is_solved ? 0 : 1;
    const std::vector<double *> parts{&result.physical,
                                      &result.numerical,
                                      &result.physical_broken,
                                      &result.curl_squared,
                                      &result.divergence_squared,
                                      &result.boundary_power,
                                      &result.penalty.front(),
                                      &result.penalty.back(),
                                      &result.consistency.front(),
                                      &result.consistency.back(),
                                      &wall,
                                      &n_negative_cells,
                                      &n_failures};
    std::vector<double>         sums(parts.size());
    std::transform(parts.begin(), parts.end(), sums.begin(), [](const double *p) { return *p; });
    sums = summed_over_ranks(sums, communicator);
    for (unsigned int i = 0; i < parts.size(); ++i)
      *parts[i] = sums[i];

    if (n_failures > 0)
      throw RunError("The lifting did not converge on a cell. The cell is too distorted, or its "
                     "viscosity vanishes where that of a face does not.");
    if (!std::isfinite(wall) && std::isfinite(result.physical))
      throw InputError("A wall stress is not finite.");

    result.wall             = wall;
    result.n_negative_cells = static_cast<dealii::types::global_cell_index>(n_negative_cells);
    result.numerical_broken =
      traits.has_own_lifting() ?
        result.physical + result.numerical - result.physical_broken :
        (result.penalty[0] + result.consistency[0]) + (result.penalty[1] + result.consistency[1]);
    return std::move(result);
  }
} // namespace DGDissipation::internal
