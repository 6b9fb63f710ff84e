#ifndef dg_dissipation_grid_cell_orientation_h
#define dg_dissipation_grid_cell_orientation_h

#include "grid/coarse_mesh.h"

namespace DGDissipation::internal
{
  /**
   * Rotates the numbering of each cell so that all cells agree on the direction of each edge, also
   * across periodic faces. Throws InputError if that is impossible.
   *
   * GridTools::consistently_order_cells() does not know of periodicity, and MatrixFree in two
   * dimensions takes it for granted that the two sides of a periodic face run the same way.
   */
  template <int dim>
  void
  orient_cells(CoarseMesh<dim> &mesh);
} // namespace DGDissipation::internal

#endif
