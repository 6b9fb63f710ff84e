#ifndef dg_dissipation_grid_gmsh_reader_h
#define dg_dissipation_grid_gmsh_reader_h

#include <string>

#include "grid/coarse_mesh.h"

namespace DGDissipation::internal
{
  /**
   * The vertices, nodes, cells and groups of faces in the contents of a Gmsh file of version 2 or
   * 4.1, text or binary. Throws InputError.
   *
   * GridIn does not serve here: it trusts the counts and node numbers of a file, and it builds the
   * triangulation before the cells can be oriented across periodic faces.
   */
  template <int dim>
  CoarseMesh<dim>
  parse_gmsh(std::string contents);
} // namespace DGDissipation::internal

#endif
