#include "grid/boundary_matching.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/errors.h"
#include "base/text.h"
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

      BoundaryMatcher(CoarseMesh<dim> &mesh, const MeshSettings &settings)
        : mesh(mesh)
        , settings(settings)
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
      match()
      {
        take_named_faces();
        for (const auto &[key, face] : open_faces)
          if (!settings.boundaries.empty() && !settings.has_chosen_ends && !group_of(key).empty())
            refuse_missing_type(key, " If the group is periodic, say so in Mesh/Boundary.");

        for (unsigned int d = 0; d < dim; ++d)
          if (settings.axis(d).is_periodic())
            pair_periodic_faces(d);
          else
            for (const unsigned int id : {2 * d, 2 * d + 1})
              if (settings.ends[d] != BoundaryKind::periodic &&
                  settings.find_boundary(side_name(id)) == nullptr)
                take_side(id);

        if (!open_faces.empty())
          refuse_open_faces();
        if (settings.boundaries.empty())
          check_that_box_is_filled();
        else
          check_that_cells_are_connected(mesh);
      }

    private:
      /// Empty for a face in no group.
      std::string
      group_of(const Face &key) const
      {
        for (const auto &[name, faces] : mesh.groups)
          if (faces.count(key) > 0)
            return name;
        return "";
      }

      /// A group goes before a side of the same name.
      void
      take_named_faces()
      {
        if (!settings.boundaries.empty() && !mesh.group_faults.empty())
          throw InputError("Its physical groups cannot be read. " + mesh.group_faults);

        std::set<const Boundary *> found;
        for (const auto &[name, faces] : mesh.groups)
          if (const Boundary *boundary = settings.find_boundary(name))
            {
              found.insert(boundary);
              for (const Face &key : faces)
                take_face_of_group(key, boundary - settings.boundaries.data());
            }

        for (unsigned int id = 0; id < 2 * dim; ++id)
          if (const Boundary *boundary = settings.find_boundary(side_name(id));
              boundary != nullptr && found.count(boundary) == 0 && take_side(id))
            found.insert(boundary);

        std::vector<std::string> names;
        for (const auto &[name, faces] : mesh.groups)
          names.push_back(quote(name));
        for (const Boundary &boundary : settings.boundaries)
          if (found.count(&boundary) == 0)
            throw InputError("It has no boundary " + quote(boundary.name) + ". " +
                             (names.empty() ? std::string("It has no physical groups of ") +
                                                (dim == 2 ? "curves" : "surfaces") :
                                              "Its physical groups are " + join(names, ", ")) +
                             ". A name from xmin to " + side_name(2 * dim - 1) +
                             " stands for the faces on that side that no named group has.");
      }

      void
      take_face_of_group(const Face &key, const unsigned int index)
      {
        const std::string name  = quote(settings.boundaries[index].name);
        const auto        taken = mesh.boundary_ids.find(key);
        if (taken != mesh.boundary_ids.end() && taken->second != n_side_ids + index)
          throw InputError("The boundaries " +
                           quote(settings.boundaries[taken->second - n_side_ids].name) + " and " +
                           name + " share " + mesh.describe(key) + ".");
        if (taken == mesh.boundary_ids.end() && open_faces.count(key) == 0)
          throw InputError("The group " + name + " is no boundary: " + mesh.describe(key) +
                           " lies inside the domain.");
        close(key, n_side_ids + index);
      }

      void
      pair_periodic_faces(const unsigned int axis)
      {
        const Tensor<1, dim> period = find_period(axis);
        if (period[axis] <= search.tolerance(axis))
          return;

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

            mesh.extent[axis].length = period[axis];
            close(key, 2 * axis);
            close(mesh.sorted(image), 2 * axis + 1);
            for (unsigned int v = 0; v < image.size(); ++v)
              mesh.periodic_images[axis][face.vertices[v]] = image[v];
          }

        for (const auto &[vertex, image] : mesh.periodic_images[axis])
          mesh.vertices[image] = mesh.vertices[vertex] + period;
      }

      /// Returns whether the plane has any face that was still open.
      bool
      take_side(const unsigned int id)
      {
        const std::size_t n_open = open_faces.size();
        for (const auto &[key, face] : FaceMap<dim>(open_faces))
          if (lies_on_side(face, id))
            close(key, id);
        return open_faces.size() < n_open;
      }

      /// Between periodic sides and plane walls, cells that do not overlap fill the volume of a
      /// box.
      void
      check_that_box_is_filled() const
      {
        double box_volume = 1;
        for (const AxisExtent &axis : mesh.extent)
          box_volume *= axis.length;
        if (std::abs(mesh.volume / box_volume - 1) < 1e-4)
          return;

        check_that_vertices_are_merged(mesh, search);
        throw InputError("Its cells overlap, or its parts are not connected: their volume is not "
                         "that of the box between its sides.");
      }

      [[noreturn]] void
      refuse_open_faces() const
      {
        check_that_vertices_are_merged(mesh, search);
        for (unsigned int id = 0; id < 2 * dim; ++id)
          for (const auto &[key, face] : open_faces)
            if (lies_on_side(face, id))
              {
                if (!mesh.periodic_images[id / 2].empty() ||
                    (settings.boundaries.empty() && group_of(key).empty()))
                  throw InputError(mismatch(id / 2) + mesh.describe(key) + " has no partner.");
                refuse_missing_type(key, "", side_name(id));
              }
        refuse_missing_type(open_faces.begin()->first,
                            " If no wall is meant there, the cells leave a gap.");
      }

      [[noreturn]] void
      refuse_missing_type(const Face        &key,
                          const std::string &remark,
                          const std::string &side = "") const
      {
        const std::string name = group_of(key).empty() ? side : group_of(key);
        if (name.empty())
          throw InputError("It has a boundary without a type: " + mesh.describe(key) +
                           " has no neighbor and is in no physical group. Put it in one, and set "
                           "Boundaries/NAME/Type." +
                           remark);
        throw InputError("Its boundary " + quote(name) + ", with " + mesh.describe(key) +
                         ", has no type. Set " + quote("Boundaries/" + name + "/Type") + "." +
                         remark);
      }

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

      CoarseMesh<dim>    &mesh;
      const MeshSettings &settings;

      /// Finds the vertices on the boundary.
      VertexSearch<dim> search;

      /// The boundary faces that have no boundary id yet.
      FaceMap<dim> open_faces;
    };
  } // namespace

  template <int dim>
  void
  match_boundary_faces(CoarseMesh<dim> &mesh, const MeshSettings &settings)
  {
    BoundaryMatcher<dim>(mesh, settings).match();
  }

  template void
  match_boundary_faces(CoarseMesh<2> &, const MeshSettings &);
  template void
  match_boundary_faces(CoarseMesh<3> &, const MeshSettings &);
} // namespace DGDissipation::internal
