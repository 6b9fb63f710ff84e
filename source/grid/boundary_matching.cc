#include "grid/boundary_matching.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/errors.h"
#include "grid/connectivity.h"
#include "grid/vertex_search.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    class BoundaryMatcher
    {
    public:
      using Face = typename CoarseMesh<dim>::Face;

      explicit BoundaryMatcher(CoarseMesh<dim> &mesh)
        : mesh(mesh)
        , search(mesh)
        , open_faces(find_boundary_faces(mesh, search))
      {
        std::set<unsigned int> on_boundary;
        for (const auto &[key, face] : open_faces)
          on_boundary.insert(key.begin(), key.end());
        for (const unsigned int v : on_boundary)
          search.insert(v);

        for (unsigned int d = 0; d < dim; ++d)
          mesh.extent[d] = {search.lower[d], search.upper[d] - search.lower[d]};
      }

      void
      pair_periodic_faces(const unsigned int axis)
      {
        const Tensor<1, dim> period = find_period(axis);
        if (period[axis] <= search.tolerance(axis))
          return;
        mesh.extent[axis].length = period[axis];

        for (const auto &[key, face] : FaceMap<dim>(open_faces))
          {
            Face image{};
            for (unsigned int v = 0; v < image.size(); ++v)
              image[v] = search.find(mesh.vertices[face.vertices[v]] + period);
            const auto partner = open_faces.find(mesh.sorted(image));
            if (partner == open_faces.end() || mesh.handedness(partner->second.cell, image) == 0)
              continue;

            const auto nodes       = mesh.face_nodes(face.cell, face.vertices);
            const auto image_nodes = mesh.face_nodes(partner->second.cell, image);
            if (!search.nodes_coincide(nodes, image_nodes, period))
              throw InputError(mismatch(axis) + mesh.describe(key) +
                               " is curved differently from its partner.");
            for (unsigned int i = 0; i < nodes.size(); ++i)
              mesh.nodes[image_nodes[i]] = mesh.nodes[nodes[i]] + period;

            close(key, 2 * axis);
            close(mesh.sorted(image), 2 * axis + 1);
            for (unsigned int v = 0; v < image.size(); ++v)
              mesh.periodic_images[axis][face.vertices[v]] = image[v];
          }

        for (const auto &[vertex, image] : mesh.periodic_images[axis])
          mesh.vertices[image] = mesh.vertices[vertex] + period;
      }

      void
      find_walls(const unsigned int axis)
      {
        for (const auto &[key, face] : FaceMap<dim>(open_faces))
          for (const unsigned int id : {2 * axis, 2 * axis + 1})
            if (lies_on_side(face, id))
              close(key, id);
      }

      /// Between periodic sides and plane walls, cells that do not overlap fill the volume of a
      /// box.
      void
      check_that_domain_is_filled() const
      {
        double box_volume = 1;
        for (const AxisExtent &axis : mesh.extent)
          box_volume *= axis.length;
        if (open_faces.empty() && std::abs(mesh.volume / box_volume - 1) < 1e-4)
          return;

        check_that_vertices_are_merged(mesh, search);
        if (open_faces.empty())
          throw InputError("Its cells overlap, or its parts are not connected: their volume is not "
                           "that of the box between its sides.");

        for (unsigned int id = 0; id < 2 * dim; ++id)
          for (const auto &[key, face] : open_faces)
            if (lies_on_side(face, id))
              throw InputError(mismatch(id / 2) + mesh.describe(key) + " has no partner.");

        throw InputError("Walls may lie only at the two ends of an axis, so an obstacle, a step, a "
                         "gap or a curved wall is not supported: " +
                         mesh.describe(open_faces.begin()->first) +
                         " has no neighbor and no periodic partner, and lies at no such end.");
      }

    private:
      static std::string
      mismatch(const unsigned int axis)
      {
        return std::string("Its periodic faces do not match along ") + "xyz"[axis] + ": ";
      }

      /// The longest shift along @p axis that takes the lowest vertex to another one.
      Tensor<1, dim>
      find_period(const unsigned int axis) const
      {
        const Point<dim> start =
          *std::min_element(mesh.vertices.begin(),
                            mesh.vertices.end(),
                            [axis](const auto &x, const auto &y) { return x[axis] < y[axis]; });

        Tensor<1, dim> period;
        for (const auto &[key, v] : search.entries)
          {
            Tensor<1, dim> shift;
            shift[axis] = mesh.vertices[v][axis] - start[axis];
            if (shift[axis] > period[axis] && search.coincide(start + shift, mesh.vertices[v]))
              period = shift;
          }
        return period;
      }

      bool
      lies_on_side(const FaceOfCell<dim> &face, const unsigned int id) const
      {
        const unsigned int axis  = id / 2;
        const double       plane = id % 2 == 0 ? search.lower[axis] : search.upper[axis];

        const auto all_on_plane = [&](const auto &indices, const std::vector<Point<dim>> &points) {
          return std::all_of(indices.begin(), indices.end(), [&](const unsigned int i) {
            return std::abs(points[i][axis] - plane) <= search.tolerance(axis);
          });
        };
        return all_on_plane(face.vertices, mesh.vertices) &&
               all_on_plane(mesh.face_nodes(face.cell, face.vertices), mesh.nodes);
      }

      void
      close(const Face &key, const unsigned int id)
      {
        open_faces.erase(key);
        mesh.boundary_ids[key] = id;
      }

      CoarseMesh<dim> &mesh;

      /// Finds the vertices on the boundary.
      VertexSearch<dim> search;

      /// The boundary faces that have no boundary id yet.
      FaceMap<dim> open_faces;
    };
  } // namespace

  template <int dim>
  void
  match_boundary_faces(CoarseMesh<dim> &mesh, const std::array<bool, 3> &periodic)
  {
    BoundaryMatcher<dim> matcher(mesh);
    for (unsigned int d = 0; d < dim; ++d)
      if (periodic[d])
        matcher.pair_periodic_faces(d);
      else
        matcher.find_walls(d);
    matcher.check_that_domain_is_filled();
  }

  template void
  match_boundary_faces(CoarseMesh<2> &, const std::array<bool, 3> &);
  template void
  match_boundary_faces(CoarseMesh<3> &, const std::array<bool, 3> &);
} // namespace DGDissipation::internal
