#ifndef dg_dissipation_grid_coarse_mesh_h
#define dg_dissipation_grid_coarse_mesh_h

#include <deal.II/base/point.h>

#include <mpi.h>

#include <array>
#include <map>
#include <vector>

#include "grid/mesh_settings.h"

namespace DGDissipation::internal
{
  /// The vertices and cells of a mesh file, on their way into a triangulation.
  template <int dim>
  struct CoarseMesh
  {
    /// Vertex indices in deal.II's order: bit d of the position is the coordinate along axis d.
    using Cell = std::array<unsigned int, (1U << dim)>;

    /// Vertex indices in ascending order.
    using Face = std::array<unsigned int, (1U << (dim - 1))>;

    std::vector<dealii::Point<dim>> vertices;
    std::vector<Cell>               cells;

    /// 2 d for a face on the lower side of axis d, and 2 d + 1 on the upper side.
    std::map<Face, unsigned int> boundary_ids;

    /// For each axis, the vertex on the upper periodic side that belongs to one on the lower side.
    std::array<std::map<unsigned int, unsigned int>, dim> periodic_images;

    /// The face of @p cell with the number @p face_no in deal.II's order.
    static Face
    face(const Cell &cell, unsigned int face_no);

    /// Renumbers the vertices of @p cell so that its axis @p axis is reversed.
    static void
    mirror(Cell &cell, unsigned int axis);
  };

  /**
   * Reads MeshSettings::file on the first rank, checks it, and prepares it for deal.II. Collective.
   * Throws InputError with the name of the file and the cause.
   */
  template <int dim>
  CoarseMesh<dim>
  load_coarse_mesh(const MeshSettings &settings, MPI_Comm communicator);
} // namespace DGDissipation::internal

#endif
