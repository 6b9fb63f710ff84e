#ifndef dg_dissipation_flow_flow_state_h
#define dg_dissipation_flow_flow_state_h

#include <deal.II/base/array_view.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace DGDissipation::internal
{
  /// What StepControl has learned from the steps so far.
  struct StepMemory
  {
    /// The step whose error would meet the tolerance. Zero before the first.
    double accurate_step = 0;

    /**
     * By what factor a step may exceed the bound on stability. Each variant of the stepper gets a
     * limit of its own once it has gone too far, and has zero until then.
     */
    double                reach  = 1;
    std::array<double, 4> limits = {};

    double
    reach_of(const unsigned int variant) const
    {
      return limits.at(variant) > 0 ? std::min(reach, limits.at(variant)) : reach;
    }
  };

  /// How far a run has come. The energies are per unit volume.
  struct FlowHistory
  {
    double        time           = 0;
    std::uint64_t n_steps        = 0;
    std::uint64_t n_stages       = 0;
    double        initial_energy = 0;

    /// The integrals of dissipation_rate and of power_input with boundary_power.
    double dissipated_energy = 0, input_energy = 0;

    /// Their stages are among #n_stages.
    std::uint64_t n_repeated_steps = 0;
    StepMemory    step_memory      = {};

    /// What the time stepper has taken from a flow that has this @p energy now.
    double
    time_stepping_loss(const double energy) const
    {
      return initial_energy - energy - dissipated_energy;
    }
  };

  /// One rank's part of all that a run needs to go on, in a form that any partition can take up.
  struct FlowState
  {
    FlowHistory history;

    /**
     * For each cell of this rank, its place in an order of all cells that does not depend on the
     * partition: lexicographic with x running fastest on a structured mesh, by CellId otherwise.
     */
    std::vector<std::uint64_t> cell_indices;

    std::uint64_t n_global_cells = 0;

    /// dim (p + 1)^dim, where p is SchemeSettings::velocity_degree().
    unsigned int values_per_cell = 0;

    /**
     * The velocity at the Gauss points, cell by cell, then component by component, then with x
     * running fastest. For Method::hdiv_hdg these are the components on the unit cell. The state
     * does not own them, since a copy would be the largest array of a run.
     */
    dealii::ArrayView<double> values;
  };
} // namespace DGDissipation::internal

#endif
