#ifndef dg_dissipation_grid_mesh_size_h
#define dg_dissipation_grid_mesh_size_h

#include "grid/mesh_settings.h"

namespace DGDissipation::internal
{
  /**
   * The number of cells of a Mesh, without building it. It is exact without local refinement. With
   * it, the result is an upper estimate from a bounded sample of cells. Not collective: each caller
   * reads a mesh file by itself. Throws InputError for a bad file or refinement region.
   */
  template <int dim>
  double
  estimate_n_cells(const MeshSettings &settings);
} // namespace DGDissipation::internal

#endif
