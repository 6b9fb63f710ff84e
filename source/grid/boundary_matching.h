#ifndef dg_dissipation_grid_boundary_matching_h
#define dg_dissipation_grid_boundary_matching_h

#include "grid/coarse_mesh.h"

namespace DGDissipation::internal
{
  /**
   * Sets CoarseMesh::boundary_ids, CoarseMesh::periodic_images and CoarseMesh::extent from the
   * geometry, after prepare_cell_shapes().
   *
   * The two sides of a periodic axis may be curved, but must differ by a shift along that axis.
   * They are made to match exactly. Any other boundary face must lie on a wall: one of the two
   * planes that bound an axis which is not periodic. Throws InputError otherwise.
   */
  template <int dim>
  void
  match_boundary_faces(CoarseMesh<dim> &mesh, const std::array<bool, 3> &periodic);
} // namespace DGDissipation::internal

#endif
