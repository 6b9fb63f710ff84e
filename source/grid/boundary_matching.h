#ifndef dg_dissipation_grid_boundary_matching_h
#define dg_dissipation_grid_boundary_matching_h

#include "grid/coarse_mesh.h"
#include "grid/mesh_settings.h"

namespace DGDissipation::internal
{
  /**
   * Sets CoarseMesh::boundary_ids, CoarseMesh::periodic_images and CoarseMesh::extent from the
   * groups and the geometry, after prepare_cell_shapes().
   *
   * The named boundaries take their faces first. What is left must lie on the sides of an axis.
   * Those of a periodic axis may be curved, but must differ by a shift along it, and are made to
   * match exactly. Those of another axis are the two planes that bound it. Throws InputError
   * otherwise.
   */
  template <int dim>
  void
  match_boundary_faces(CoarseMesh<dim> &mesh, const MeshSettings &settings);
} // namespace DGDissipation::internal

#endif
