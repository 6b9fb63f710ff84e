#include "flow/general/face_unknowns.h"

#include <algorithm>
#include <array>
#include <utility>

namespace DGDissipation::internal
{
  namespace
  {
    template <int dim>
    using CellFace = std::pair<typename dealii::Triangulation<dim>::cell_iterator, unsigned int>;

    /// The side of a face that it belongs to.
    template <int dim>
    CellFace<dim>
    owner_of(const CellFace<dim> &face)
    {
      const auto &[cell, f] = face;
      if (cell->at_boundary(f) && !cell->has_periodic_neighbor(f))
        return face;

      const CellFace<dim> other(cell->neighbor_or_periodic_neighbor(f),
                                cell->at_boundary(f) ? cell->periodic_neighbor_face_no(f) :
                                                       cell->neighbor_face_no(f));
      return std::pair(other.first->global_active_cell_index(), other.second) <
                 std::pair(cell->global_active_cell_index(), f) ?
               other :
               face;
    }

    /// The corners of a face less their mean, in the order of the cell's axes.
    template <int dim>
    std::vector<dealii::Tensor<1, dim>>
    corners_of(const CellFace<dim> &face)
    {
      std::vector<dealii::Tensor<1, dim>> corners;
      for (const unsigned int v : face.first->vertex_indices())
        if ((v >> (face.second / 2)) % 2 == face.second % 2)
          corners.push_back(face.first->vertex(v) - face.first->face(face.second)->center());
      return corners;
    }

    /// For each of the @p n points per axis of a @p face, its number as the @p owner has it.
    template <int dim>
    std::vector<unsigned int>
    match_points(const CellFace<dim> &face, const CellFace<dim> &owner, const int n)
    {
      const auto corners = corners_of<dim>(face), others = corners_of<dim>(owner);

      // The number of the point next to a corner, over n - 1.
      const auto offset = [&](const unsigned int v) {
        const int nearest =
          std::min_element(others.begin(),
                           others.end(),
                           [&](const auto &a, const auto &b) {
                             return (a - corners[v]).norm() < (b - corners[v]).norm();
                           }) -
          others.begin();
        return nearest % 2 + nearest / 2 * n;
      };
      const int first = offset(0), step = offset(1) - first,
                leap = dim == 3 ? offset(2) - first : 0;

      std::vector<unsigned int> points;
      for (int j = 0; j < (dim == 3 ? n : 1); ++j)
        for (int i = 0; i < n; ++i)
          points.push_back(first * (n - 1) + i * step + j * leap);
      return points;
    }
  } // namespace

  template <int dim>
  FaceUnknowns::FaceUnknowns(const BrokenSpace<dim> &space, const Mesh<dim> &mesh)
    : per_face(dealii::Utilities::pow(space.local_space.degree + 1, dim - 1))
    , per_cell(2 * dim * per_face)
  {
    const auto for_each_face = [&](const auto &function) {
      for (const auto &cell : space.dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (cell->is_locally_owned() && mesh.kind_of_face(cell, f) != BoundaryKind::outflow)
            function(CellFace<dim>(cell, f),
                     owner_of<dim>({cell, f}),
                     place_of(cell) * per_cell + f * per_face);
    };

    std::size_t n_own = 0;
    for_each_face(
      [&](const auto &face, const auto &owner, auto) { n_own += face == owner ? per_face : 0; });
    const dealii::Utilities::MPI::Partitioner owned(n_own, 0, space.communicator());

    // The first global index of each face of a cell, which the neighbors on other ranks need too.
    std::array<NodalVector, 2 * dim> firsts;
    for (NodalVector &of_cells : firsts)
      space.initialize_cell_vector(of_cells);
    auto next = owned.local_range().first;
    for_each_face([&](const auto &face, const auto &owner, auto) {
      if (face == owner)
        firsts[face.second](face.first->global_active_cell_index()) =
          std::exchange(next, next + per_face);
    });
    for (const NodalVector &of_cells : firsts)
      of_cells.update_ghost_values();
    const auto first_of = [&](const CellFace<dim> &owner) {
      return static_cast<dealii::types::global_dof_index>(
        std::as_const(firsts)[owner.second](owner.first->global_active_cell_index()));
    };

    dealii::IndexSet ghosts(owned.size());
    for_each_face([&](const auto &, const auto &owner, auto) {
      if (!owner.first->is_locally_owned())
        ghosts.add_range(first_of(owner), first_of(owner) + per_face);
    });
    partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(
      owned.locally_owned_range(), ghosts, space.communicator());

    indices.assign(mesh.triangulation.n_locally_owned_active_cells() * per_cell, none);
    own_indices = indices;
    for_each_face([&](const auto &face, const auto &owner, std::size_t entry) {
      for (const unsigned int point :
           match_points<dim>(face, owner, static_cast<int>(space.local_space.degree) + 1))
        {
          indices[entry]     = partitioner->global_to_local(first_of(owner) + point);
          own_indices[entry] = face == owner ? indices[entry] : none;
          ++entry;
        }
    });
  }

  template FaceUnknowns::FaceUnknowns(const BrokenSpace<2> &, const Mesh<2> &);
  template FaceUnknowns::FaceUnknowns(const BrokenSpace<3> &, const Mesh<3> &);
} // namespace DGDissipation::internal
