#ifndef dg_dissipation_grid_gmsh_elements_h
#define dg_dissipation_grid_gmsh_elements_h

#include <cstdint>
#include <vector>

namespace DGDissipation::internal
{
  /// One of Gmsh's types of element. An incomplete one has nodes on its edges only.
  struct GmshElement
  {
    unsigned int dim     = 0;
    unsigned int order   = 1;
    unsigned int n_nodes = 1;
  };

  /**
   * The element with the number @p type, if it can be a cell of a mesh of dimension @p dim or lie
   * on the boundary of one. Throws InputError otherwise.
   */
  GmshElement
  gmsh_element(std::int64_t type, unsigned int dim);

  /**
   * For each node of a quadrilateral or hexahedron, in Gmsh's order, its lexicographic index in the
   * lattice of (order + 1)^dim points.
   */
  std::vector<unsigned int>
  lattice_indices(const GmshElement &element);
} // namespace DGDissipation::internal

#endif
