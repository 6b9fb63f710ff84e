#ifndef dg_dissipation_grid_cell_shapes_h
#define dg_dissipation_grid_cell_shapes_h

#include "grid/coarse_mesh.h"

namespace DGDissipation::internal
{
  /**
   * Mirrors the numbering of left-handed cells, lowers the order to 1 if no cell is curved, and
   * sets CoarseMesh::volume. Throws InputError if the Jacobian determinant of a cell vanishes or
   * changes its sign.
   */
  template <int dim>
  void
  prepare_cell_shapes(CoarseMesh<dim> &mesh);
} // namespace DGDissipation::internal

#endif
