#ifndef dg_dissipation_dissipation_plain_face_pieces_h
#define dg_dissipation_dissipation_plain_face_pieces_h

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>

#include <dg_dissipation/viscous/penalty.h>

#include <array>
#include <vector>

namespace DGDissipation::internal
{
  /// A face of a cell, or at a hanging node the part of it that one finer cell has.
  template <int dim>
  struct FacePiece
  {
    using Cell = typename dealii::DoFHandler<dim>::cell_iterator;

    /// From the side @p s.
    Face<dim>
    as_face(const unsigned int s) const
    {
      return {cells[s], face_numbers[s], cells[1 - s], face_numbers[1 - s], at_boundary};
    }

    /// The cell itself, and its neighbor or itself again.
    std::array<Cell, 2>         cells;
    std::array<unsigned int, 2> face_numbers;
    bool                        at_boundary = false;

    /// The side that has the finer cell, or else the first one. It is the same cell from both
    /// sides.
    unsigned int leader = 0;

    /// The number of the piece within the face of the coarser cell.
    unsigned int subface = 0;

    /// For each side, the first dim vertices of the leader's face, on the unit cell of that side.
    std::array<std::array<dealii::Point<dim>, dim>, 2> corners = {};
  };

  /**
   * The pieces of all faces of an active cell. They come from the vertices alone, and so hold for
   * any kind of cell and orientation. Throws InputError on this rank for a periodic face that does
   * not fit.
   */
  template <int dim>
  std::vector<FacePiece<dim>>
  find_face_pieces(const typename FacePiece<dim>::Cell &cell);
} // namespace DGDissipation::internal

#endif
