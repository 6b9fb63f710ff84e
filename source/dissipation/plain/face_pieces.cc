#include "dissipation/plain/face_pieces.h"

#include <dg_dissipation/base/compatibility.h>

#include <algorithm>
#include <optional>
#include <tuple>

#include "base/errors.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// The number of the face of @p cell that is @p face or has it as a child, and the number of
    /// that child.
    template <typename Cell, typename FaceIterator>
    std::optional<std::pair<unsigned int, unsigned int>>
    find_face(const Cell &cell, const FaceIterator &face)
    {
      for (const unsigned int f : cell->face_indices())
        {
          if (cell->face(f)->index() == face->index())
            return std::pair(f, 0U);
          for (unsigned int child = 0; child < cell->face(f)->n_children(); ++child)
            if (cell->face(f)->child(child)->index() == face->index())
              return std::pair(f, child);
        }
      return std::nullopt;
    }

    template <int dim, typename Cell>
    dealii::Point<dim>
    unit_vertex(const Cell &cell, const unsigned int vertex_index)
    {
      unsigned int v = 0;
      while (cell->vertex_index(v) != vertex_index)
        ++v;
      return compatibility::unit_vertex<dim>(cell->reference_cell(), v);
    }

    /// The vertices of @p whole, a face or its periodic image, on the unit cell of the other side.
    template <int dim, typename FaceIterator>
    std::vector<dealii::Point<dim>>
    match_vertices(const FaceIterator &whole, const FacePiece<dim> &piece)
    {
      const auto            &cell    = piece.cells[1 - piece.leader];
      const auto             partner = cell->face(piece.face_numbers[1 - piece.leader]);
      dealii::Tensor<1, dim> shift;
      for (const unsigned int v : whole->vertex_indices())
        shift += (partner->vertex(v) - whole->vertex(v)) / whole->n_vertices();

      std::vector<dealii::Point<dim>> points;
      for (const unsigned int v : whole->vertex_indices())
        {
          const auto distance = [&](const unsigned int w) {
            return partner->vertex(w).distance(whole->vertex(v) + shift);
          };
          unsigned int nearest = 0;
          for (const unsigned int w : partner->vertex_indices())
            nearest = distance(w) < distance(nearest) ? w : nearest;
          if (distance(nearest) > 1e-3 * whole->vertex(0).distance(whole->vertex(1)))
            throw InputError("Two periodic faces are not translations of each other. Rotational "
                             "periodicity is not supported.");
          points.push_back(unit_vertex<dim>(cell, partner->vertex_index(nearest)));
        }
      return points;
    }

    /// The numbers of those vertices of @p whole whose mean is this vertex of it or of a child.
    template <int dim, typename FaceIterator>
    std::vector<unsigned int>
    parents_of(const FaceIterator &whole, const unsigned int vertex_index)
    {
      std::vector<unsigned int> all, ends;
      for (const unsigned int v : whole->vertex_indices())
        {
          if (whole->vertex_index(v) == vertex_index)
            return {v};
          all.push_back(v);
        }
      if constexpr (dim == 3)
        for (const unsigned int l : whole->line_indices())
          if (const auto line = whole->line(l); line->child(0)->vertex_index(0) == vertex_index ||
                                                line->child(0)->vertex_index(1) == vertex_index)
            for (const unsigned int v : all)
              if (whole->vertex_index(v) == line->vertex_index(0) ||
                  whole->vertex_index(v) == line->vertex_index(1))
                ends.push_back(v);
      return ends.empty() ? all : ends;
    }

    /// Completes a piece that has its cells and their faces.
    template <int dim>
    FacePiece<dim>
    locate(FacePiece<dim> piece)
    {
      const auto rank = [&](const unsigned int s) {
        return std::tuple(-piece.cells[s]->level(), piece.cells[s]->id(), piece.face_numbers[s]);
      };
      piece.leader     = rank(1) < rank(0) ? 1 : 0;
      const auto &fine = piece.cells[piece.leader], &other = piece.cells[1 - piece.leader];
      if (!fine->is_active() || fine->level() > other->level() + 1)
        throw InputError(
          "The cells at a periodic face differ by more than one level of refinement.");
      if (fine->is_artificial())
        throw InputError("A periodic neighbor is an artificial cell. Create the shared "
                         "triangulation without artificial cells.");

      const auto face  = fine->face(piece.face_numbers[piece.leader]);
      auto       whole = face;
      if (fine->level() > other->level())
        {
          const auto [face_no, child] = find_face(fine->parent(), face).value();
          whole                       = fine->parent()->face(face_no);
          piece.subface               = child;
        }

      const std::vector<dealii::Point<dim>> vertices = match_vertices(whole, piece);
      for (unsigned int v = 0; v < dim; ++v)
        {
          piece.corners[piece.leader][v]          = unit_vertex<dim>(fine, face->vertex_index(v));
          const std::vector<unsigned int> parents = parents_of<dim>(whole, face->vertex_index(v));
          for (const unsigned int parent : parents)
            piece.corners[1 - piece.leader][v] +=
              vertices[parent] / static_cast<double>(parents.size());
        }
      return piece;
    }
  } // namespace


  template <int dim>
  std::vector<FacePiece<dim>>
  find_face_pieces(const typename FacePiece<dim>::Cell &cell)
  {
    std::vector<FacePiece<dim>> pieces;
    for (const unsigned int f : cell->face_indices())
      {
        const bool is_periodic = cell->at_boundary(f) && cell->has_periodic_neighbor(f);
        if (cell->at_boundary(f) && !is_periodic)
          {
            pieces.push_back(locate<dim>({{{cell, cell}}, {{f, f}}, true}));
            continue;
          }

        const typename FacePiece<dim>::Cell neighbor = cell->neighbor_or_periodic_neighbor(f);
        const unsigned int                  g = is_periodic ? cell->periodic_neighbor_face_no(f) :
                                                              find_face(neighbor, cell->face(f)).value().first;
        if (neighbor->is_active())
          pieces.push_back(locate<dim>({{{cell, neighbor}}, {{f, g}}}));

        // In deal.II 9.6 an active tetrahedron counts eight children.
        for (unsigned int c = 0; neighbor->has_children() && c < neighbor->n_children(); ++c)
          for (const unsigned int h : neighbor->child(c)->face_indices())
            if (const auto parent = find_face(neighbor, neighbor->child(c)->face(h));
                parent && parent->first == g)
              pieces.push_back(locate<dim>({{{cell, neighbor->child(c)}}, {{f, h}}}));
      }
    return pieces;
  }


  template std::vector<FacePiece<2>>
  find_face_pieces<2>(const FacePiece<2>::Cell &);
  template std::vector<FacePiece<3>>
  find_face_pieces<3>(const FacePiece<3>::Cell &);
} // namespace DGDissipation::internal
