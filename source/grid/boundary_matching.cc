#include "grid/boundary_matching.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <sstream>

#include "base/errors.h"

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
        , lower(mesh.vertices[0])
        , upper(lower)
      {
        for (const Point<dim> &x : mesh.vertices)
          for (unsigned int d = 0; d < dim; ++d)
            {
              lower[d] = std::min(lower[d], x[d]);
              upper[d] = std::max(upper[d], x[d]);
            }

        std::map<Face, unsigned int> n_cells_at;
        for (const auto &cell : mesh.cells)
          for (unsigned int f = 0; f < 2 * dim; ++f)
            if (const Face face = mesh.face(cell, f); ++n_cells_at[face] > 2)
              throw InputError("More than two cells share " + describe(face) + ".");

        for (const auto &[face, n_cells] : n_cells_at)
          if (n_cells == 1)
            open_faces.insert(face);
        if (open_faces.empty())
          throw InputError("It has no boundary, so its cells overlap.");

        std::set<unsigned int> on_boundary;
        for (const Face &face : open_faces)
          on_boundary.insert(face.begin(), face.end());
        for (const unsigned int v : on_boundary)
          boundary_vertices.emplace(search_key(mesh.vertices[v]), v);
      }

      void
      pair_periodic_faces(const unsigned int axis)
      {
        const Tensor<1, dim> period = find_period(axis);
        if (period[axis] <= tolerance(axis))
          return;

        for (const Face &face : std::vector<Face>(open_faces.begin(), open_faces.end()))
          {
            Face image{};
            for (unsigned int v = 0; v < face.size(); ++v)
              image[v] = find_vertex(mesh.vertices[face[v]] + period);
            Face partner = image;
            std::sort(partner.begin(), partner.end());
            if (open_faces.count(partner) == 0)
              continue;

            close(face, 2 * axis);
            close(partner, 2 * axis + 1);
            for (unsigned int v = 0; v < face.size(); ++v)
              mesh.periodic_images[axis][face[v]] = image[v];
          }

        for (const auto &[vertex, image] : mesh.periodic_images[axis])
          mesh.vertices[image] = mesh.vertices[vertex] + period;
      }

      void
      find_walls(const unsigned int axis)
      {
        for (const Face &face : std::vector<Face>(open_faces.begin(), open_faces.end()))
          for (const unsigned int id : {2 * axis, 2 * axis + 1})
            if (lies_on_side(face, id))
              close(face, id);
      }

      void
      check_that_no_face_is_left() const
      {
        for (unsigned int id = 0; id < 2 * dim; ++id)
          for (const Face &face : open_faces)
            if (lies_on_side(face, id))
              throw InputError(std::string("Its periodic faces do not match along ") +
                               "xyz"[id / 2] + ": " + describe(face) + " has no partner.");

        if (!open_faces.empty())
          throw InputError("Its periodic faces do not match, or it has a gap or a curved wall: " +
                           describe(*open_faces.begin()) +
                           " has no neighbor, no periodic partner and no plane wall to lie on.");
      }

    private:
      /// Wide enough for coordinates that were written with seven digits.
      double
      tolerance(const unsigned int axis) const
      {
        return 1e-6 * (upper[axis] - lower[axis]);
      }

      /// The position along a direction that few vertices share, in units of the tolerance.
      double
      search_key(const Point<dim> &x) const
      {
        double key = 0;
        for (unsigned int d = 0; d < dim; ++d)
          key += (x[d] - lower[d]) / tolerance(d) / std::sqrt(d + 1.);
        return key;
      }

      bool
      coincide(const Point<dim> &x, const Point<dim> &y) const
      {
        for (unsigned int d = 0; d < dim; ++d)
          if (std::abs(x[d] - y[d]) > tolerance(d))
            return false;
        return true;
      }

      unsigned int
      find_vertex(const Point<dim> &x) const
      {
        const double key = search_key(x);
        const auto   end = boundary_vertices.upper_bound(key + dim);
        for (auto entry = boundary_vertices.lower_bound(key - dim); entry != end; ++entry)
          if (coincide(x, mesh.vertices[entry->second]))
            return entry->second;
        return numbers::invalid_unsigned_int;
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
        for (const auto &[key, v] : boundary_vertices)
          {
            Tensor<1, dim> shift;
            shift[axis] = mesh.vertices[v][axis] - start[axis];
            if (shift[axis] > period[axis] && coincide(start + shift, mesh.vertices[v]))
              period = shift;
          }
        return period;
      }

      bool
      lies_on_side(const Face &face, const unsigned int id) const
      {
        const unsigned int axis  = id / 2;
        const double       plane = id % 2 == 0 ? lower[axis] : upper[axis];
        return std::all_of(face.begin(), face.end(), [&](const unsigned int v) {
          return std::abs(mesh.vertices[v][axis] - plane) <= tolerance(axis);
        });
      }

      void
      close(const Face &face, const unsigned int id)
      {
        open_faces.erase(face);
        mesh.boundary_ids[face] = id;
      }

      std::string
      describe(const Face &face) const
      {
        Point<dim> center;
        for (const unsigned int v : face)
          center += mesh.vertices[v] / double(face.size());

        std::ostringstream text;
        text << "the face at (" << center << ")";
        return text.str();
      }

      CoarseMesh<dim> &mesh;

      /// The corners of the bounding box.
      Point<dim> lower;
      Point<dim> upper;

      /// The boundary faces that have no boundary id yet.
      std::set<Face> open_faces;

      std::multimap<double, unsigned int> boundary_vertices;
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
    matcher.check_that_no_face_is_left();
  }

  template void
  match_boundary_faces(CoarseMesh<2> &, const std::array<bool, 3> &);
  template void
  match_boundary_faces(CoarseMesh<3> &, const std::array<bool, 3> &);
} // namespace DGDissipation::internal
