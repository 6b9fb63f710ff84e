#ifndef dg_dissipation_grid_connectivity_h
#define dg_dissipation_grid_connectivity_h

#include <map>

#include "grid/coarse_mesh.h"
#include "grid/vertex_search.h"

namespace DGDissipation::internal
{
  template <int dim>
  struct FaceOfCell
  {
    unsigned int cell;

    /// In lexicographic order.
    typename CoarseMesh<dim>::Face vertices;
  };

  /// Faces by their sorted vertices.
  template <int dim>
  using FaceMap = std::map<typename CoarseMesh<dim>::Face, FaceOfCell<dim>>;

  /**
   * The faces that have one cell only. Throws InputError unless every other face has one cell on
   * each side, and these agree on its shape. All cells must be right-handed.
   */
  template <int dim>
  FaceMap<dim>
  find_boundary_faces(const CoarseMesh<dim> &mesh, const VertexSearch<dim> &search);

  /// Throws InputError unless each cell can be reached from the first, across periodic faces too.
  template <int dim>
  void
  check_that_cells_are_connected(const CoarseMesh<dim> &mesh);

  /// Throws InputError with their place if some of the vertices in @p search coincide.
  template <int dim>
  void
  check_that_vertices_are_merged(const CoarseMesh<dim> &mesh, const VertexSearch<dim> &search);
} // namespace DGDissipation::internal

#endif
