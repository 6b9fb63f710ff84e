#ifndef dg_dissipation_budget_mapped_lattice_h
#define dg_dissipation_budget_mapped_lattice_h

// What a Lattice does if its cells are no bricks. Both functions are collective.

#include "budget/lattice.h"

namespace DGDissipation::internal
{
  /**
   * Gives the cells of the @p lattice their positions and orientations, and its axes their numbers
   * of cells. The axes are those of the first cell of the mesh. False if the cells are no box.
   * Every rank holds the neighbors of all cells for this.
   */
  template <int dim>
  bool
  place_by_neighbors(const dealii::Mapping<dim>    &mapping,
                     const dealii::DoFHandler<dim> &nodal_dofs,
                     Lattice                       &lattice);

  /// Then finds the nodes of the @p cells, the vertices of the axes, and which of these are
  /// uniform.
  template <int dim>
  void
  measure_cells(const dealii::Mapping<dim>                                            &mapping,
                const std::vector<typename dealii::Triangulation<dim>::cell_iterator> &cells,
                Lattice                                                               &lattice);
} // namespace DGDissipation::internal

#endif
