#ifndef dg_dissipation_budget_budget_row_h
#define dg_dissipation_budget_budget_row_h

#include <dg_dissipation/dissipation/dissipation.h>

#include <map>
#include <optional>
#include <string>

namespace DGDissipation
{
  /**
   * The energy budget at one time, which is a row of `dissipation.csv`. Every value is per unit
   * volume, and every rate includes the viscosity. The rates balance:
   * @f[ -\frac{dK}{dt} + \text{power in} = \text{physical} + \varepsilon_\text{tot}, \quad
   *     \varepsilon_\text{tot} = \text{numerical} + \sum \text{terms} + \text{remainder}. @f]
   */
  struct BudgetRow
  {
    /// @f$t@f$.
    double time = 0;

    /// @f$K = \frac12 \|u\|^2@f$.
    double kinetic_energy = 0;

    /// @f$-dK/dt@f$.
    double dissipation_rate = 0;

    /// Dissipation::total(), without Dissipation::wall.
    double viscous = 0;

    /// Dissipation::physical.
    double physical = 0;

    /// Dissipation::numerical. It is the scheme's part of the viscous term, and of no other.
    double numerical = 0;

    /// Dissipation::physical_broken.
    double physical_broken = 0;

    /// Dissipation::numerical_broken.
    double numerical_broken = 0;

    /// @f$\varepsilon_\text{tot}@f$: all that the flow loses besides #physical.
    double numerical_total = 0;

    /// The same with #physical_broken, as Schranner, Domaradzki, Hickel and Adams define it.
    double numerical_total_broken = 0;

    /// @f$\frac12 \|\mathrm{curl}_h u\|^2@f$.
    double enstrophy = 0;

    /// The root mean square of @f$\mathrm{div}_h u@f$.
    double divergence = 0;

    /// What the forces put in.
    double power_input = 0;

    /// What the Dirichlet boundaries put in by friction, less Dissipation::wall.
    double boundary_power = 0;

    /// What no term explains, such as the work of the pressure or the loss of the time stepper.
    double remainder = 0;

    /// What each term besides the viscous one takes, by its name.
    std::map<std::string, double> terms;

    /**
     * For ConservedVariables. The pressure dilatation is an input of energy, and the caller's
     * pressure term takes minus that much. So it adds to both sides of
     * @f$\varepsilon_\text{tot}@f$.
     */
    std::optional<CompressibleParts> compressible = std::nullopt;
  };
} // namespace DGDissipation

#endif
