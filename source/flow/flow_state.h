#ifndef dg_dissipation_flow_flow_state_h
#define dg_dissipation_flow_flow_state_h

#include <deal.II/base/array_view.h>

#include <cstdint>
#include <vector>

namespace DGDissipation::internal
{
  /// How far a run has come. The energies are per unit volume.
  struct FlowHistory
  {
    double        time              = 0;
    std::uint64_t n_steps           = 0;
    std::uint64_t n_stages          = 0;
    double        initial_energy    = 0;
    double        dissipated_energy = 0;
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
