#ifndef dg_dissipation_flow_flow_sample_h
#define dg_dissipation_flow_flow_sample_h

#include <array>
#include <string>
#include <vector>

#include "flow/flow_state.h"
#include "flow/terms.h"

namespace DGDissipation::internal
{
  /// What the statistics take from one time. All arrays follow the cells of #velocity.
  struct FlowSample
  {
    FlowState velocity;

    /// Column j of the lifted flux, laid out as the velocity is, but in physical components.
    std::vector<std::vector<double>> lifted_flux;

    /// The integrals over each cell of the numerical part of the viscous term, and of other losses.
    std::vector<double> numerical;
    std::vector<Terms>  losses;

    /// The stiff terms, tested with the unit vector along each periodic axis.
    std::array<double, 3> wall_force{};
  };

  /// The field w = P M^-1 r of a part r(u, .) of the equations.
  struct TermField
  {
    std::string name;

    /// As FlowState::values, or empty for a term that the run lacks.
    std::vector<double> values;

    /// The mean of u.w.
    double total = 0;
  };
} // namespace DGDissipation::internal

#endif
