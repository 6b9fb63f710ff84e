#include "grid/connectivity.h"

#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/errors.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    void
    check_neighbors(const CoarseMesh<dim>   &mesh,
                    const VertexSearch<dim> &search,
                    const FaceOfCell<dim>   &face,
                    const unsigned int       neighbor)
    {
      // A cell that a misplaced node has turned inside out looks like one that is only numbered
      // the other way round, but it covers its neighbors.
      if (mesh.handedness(face.cell, face.vertices) != -mesh.handedness(neighbor, face.vertices))
        throw InputError("It has an inverted cell: the two cells that share " +
                         mesh.describe(face.vertices) + " lie on the same side of it.");

      if (!search.nodes_coincide(mesh.face_nodes(face.cell, face.vertices),
                                 mesh.face_nodes(neighbor, face.vertices)))
        throw InputError("It has a gap: the two cells that share " + mesh.describe(face.vertices) +
                         " curve it differently.");
    }

    /// For each vertex, the length of the shortest edge that ends there.
    template <int dim>
    std::vector<double>
    shortest_edges(const CoarseMesh<dim> &mesh)
    {
      std::vector<double> lengths(mesh.vertices.size(), HUGE_VAL);
      for (const auto &cell : mesh.cells)
        for (unsigned int v = 0; v < cell.size(); ++v)
          for (unsigned int step = 1; step < cell.size(); step *= 2)
            lengths[cell[v]] = std::min(
              lengths[cell[v]], mesh.vertices[cell[v]].distance(mesh.vertices[cell[v ^ step]]));
      return lengths;
    }
  } // namespace

  template <int dim>
  FaceMap<dim>
  find_boundary_faces(const CoarseMesh<dim> &mesh, const VertexSearch<dim> &search)
  {
    std::map<typename CoarseMesh<dim>::Face, std::vector<FaceOfCell<dim>>> sides;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      for (unsigned int f = 0; f < 2 * dim; ++f)
        {
          const auto face  = mesh.face(mesh.cells[c], f);
          auto      &found = sides[mesh.sorted(face)];
          if (found.size() == 2)
            throw InputError("More than two cells share " + mesh.describe(face) + ".");
          found.push_back({c, face});
        }

    FaceMap<dim> boundary;
    for (const auto &[key, found] : sides)
      if (found.size() == 1)
        boundary.emplace(key, found[0]);
      else
        check_neighbors(mesh, search, found[0], found[1].cell);
    if (boundary.empty())
      throw InputError("It has no boundary, so its cells overlap.");
    return boundary;
  }

  template <int dim>
  void
  check_that_vertices_are_merged(const CoarseMesh<dim> &mesh, const VertexSearch<dim> &search)
  {
    // The two sides of a very thin cell coincide within the tolerance, too.
    const std::vector<double> edges = shortest_edges(mesh);

    unsigned int n_unmerged = 0;
    Point<dim>   lower = search.upper, upper = search.lower;
    for (const auto &[key, v] : search.entries)
      {
        const Point<dim>  &x    = mesh.vertices[v];
        const unsigned int twin = search.find(x, v);
        if (twin == CoarseMesh<dim>::none || x.distance(mesh.vertices[twin]) > edges[v] / 2)
          continue;

        ++n_unmerged;
        for (unsigned int d = 0; d < dim; ++d)
          {
            lower[d] = std::min(lower[d], x[d]);
            upper[d] = std::max(upper[d], x[d]);
          }
      }
    if (n_unmerged == 0)
      return;

    throw InputError(
      "It has " + std::to_string(n_unmerged) + " coincident, unmerged nodes " +
      (search.coincide(lower, upper) ?
         "at " + describe_point(lower) :
         "between " + describe_point(lower) + " and " + describe_point(upper)) +
      ", so the cells there are not connected. In Gmsh, join the parts with Coherence or "
      "BooleanFragments, or merge the nodes with Coherence Mesh.");
  }

  template <int dim>
  void
  check_that_cells_are_connected(const CoarseMesh<dim> &mesh)
  {
    boost::disjoint_sets_with_storage<> parts(mesh.vertices.size());
    for (const auto &cell : mesh.cells)
      for (const unsigned int v : cell)
        parts.union_set(cell[0], v);
    for (const auto &images : mesh.periodic_images)
      for (const auto &[vertex, image] : images)
        parts.union_set(vertex, image);

    for (const auto &cell : mesh.cells)
      if (parts.find_set(cell[0]) != parts.find_set(mesh.cells[0][0]))
        throw InputError("Its parts are not connected: no path leads from " +
                         mesh.describe(mesh.cells[0]) + " to " + mesh.describe(cell) + ".");
  }

  template void
  check_that_cells_are_connected(const CoarseMesh<2> &);
  template void
  check_that_cells_are_connected(const CoarseMesh<3> &);
  template FaceMap<2>
  find_boundary_faces(const CoarseMesh<2> &, const VertexSearch<2> &);
  template FaceMap<3>
  find_boundary_faces(const CoarseMesh<3> &, const VertexSearch<3> &);
  template void
  check_that_vertices_are_merged(const CoarseMesh<2> &, const VertexSearch<2> &);
  template void
  check_that_vertices_are_merged(const CoarseMesh<3> &, const VertexSearch<3> &);
} // namespace DGDissipation::internal
