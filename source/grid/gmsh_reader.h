#ifndef dg_dissipation_grid_gmsh_reader_h
#define dg_dissipation_grid_gmsh_reader_h

#include <string>

#include "grid/coarse_mesh.h"

namespace DGDissipation::internal
{
  /**
   * The vertices and cells in the text of a Gmsh file of version 2 or 4.1. Throws InputError.
   *
   * GridIn does not serve here: it trusts the counts and node numbers of a file, and it builds the
   * triangulation before the cells can be oriented across periodic faces.
   */
  template <int dim>
  CoarseMesh<dim>
  parse_gmsh(const std::string &text);
} // namespace DGDissipation::internal

#endif
