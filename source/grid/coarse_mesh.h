#ifndef dg_dissipation_grid_coarse_mesh_h
#define dg_dissipation_grid_coarse_mesh_h

#include <deal.II/base/point.h>

#include <array>
#include <limits>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "grid/mesh_size.h"

namespace DGDissipation::internal
{
  /// The number of points in a lattice with @p n along each of @p dim axes.
  constexpr unsigned int
  lattice_size(const unsigned int n, const unsigned int dim)
  {
    return dim == 0 ? 1 : n * lattice_size(n, dim - 1);
  }

  /// A point as a message gives it.
  template <int dim>
  std::string
  describe_point(const dealii::Point<dim> &x);

  /// The vertices and cells of a mesh file, on their way into a triangulation.
  template <int dim>
  struct CoarseMesh
  {
    /// Vertex indices in deal.II's order: bit d of the position is the coordinate along axis d.
    using Cell = std::array<unsigned int, (1U << dim)>;

    /// Vertex indices, in ascending order where they serve as a key.
    using Face = std::array<unsigned int, (1U << (dim - 1))>;

    static constexpr unsigned int none = std::numeric_limits<unsigned int>::max();

    std::vector<dealii::Point<dim>> vertices;
    std::vector<Cell>               cells;

    /// The polynomial degree of the cells. If it is 1, #nodes and #cell_nodes are empty.
    unsigned int order = 1;

    std::vector<dealii::Point<dim>> nodes;

    /**
     * For each cell, the indices in #nodes of a lattice of (order + 1)^dim equidistant points on
     * the unit cell, in lexicographic order. An incomplete cell has #none off its edges.
     */
    std::vector<std::vector<unsigned int>> cell_nodes;

    /// The faces of each physical group, by its name, or by its number if it has none.
    std::map<std::string, std::set<Face>> groups;

    /// Why some could not be read. That matters only to a run that names a boundary.
    std::string group_faults;

    /// 2 d for a face on the lower side of axis d, and 2 d + 1 on the upper side. In a group that
    /// is entry i of MeshSettings::boundaries, it is n_side_ids + i.
    std::map<Face, unsigned int> boundary_ids;

    /// For each axis, the vertex on the upper periodic side that belongs to one on the lower side.
    std::array<std::map<unsigned int, unsigned int>, dim> periodic_images;

    std::array<AxisExtent, dim> extent;

    double volume = 0;

    /// The face of @p cell with the number @p face_no in deal.II's order, in lexicographic order.
    static Face
    face(const Cell &cell, unsigned int face_no);

    static Face
    sorted(Face face);

    /// @p cell with its axis @p axis reversed.
    static Cell
    mirrored(const Cell &cell, unsigned int axis);

    /**
     * 1 or -1, as the axes of @p face and the direction into cell @p c have the handedness of that
     * cell or the opposite. 0 if the vertices are in no lexicographic order of the face.
     */
    int
    handedness(unsigned int c, const Face &face) const;

    /// The nodes that cell @p c has on @p face, in the order of that face. It needs a handedness.
    std::vector<unsigned int>
    face_nodes(unsigned int c, const Face &face) const;

    /// Replaces cell @p c by @p cell, which is a rotation or reflection of it.
    void
    renumber(unsigned int c, const Cell &cell);

    /// "the cell at (x y z)"
    std::string
    describe(const Cell &cell) const;

    /// "the face at (x y z)"
    std::string
    describe(const Face &face) const;
  };
} // namespace DGDissipation::internal

#endif
