#ifndef dg_dissipation_flow_box_box_grid_h
#define dg_dissipation_flow_box_box_grid_h

#include <mpi.h>

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "flow/box/simd.h"

namespace DGDissipation::internal::box
{
  /**
   * The cells of one rank in a box of equal cells. They may be any subset of the box. Each
   * n_lanes consecutive cells form a batch; the lanes that the last batch has left over hold zeros.
   */
  struct BoxGrid
  {
    using Position = std::array<unsigned int, 3>;

    struct Cell
    {
      Position position;

      /// By 2 axis + side. Meaningless at a wall.
      std::array<unsigned int, 6> neighbor_ranks;
    };

    std::size_t
    n_batches() const
    {
      return (cells.size() + n_lanes - 1) / n_lanes;
    }

    /// The lexicographic index of a cell in the box.
    std::uint64_t
    index(const Position &position) const
    {
      return (std::uint64_t{position[2]} * n_cells[1] + position[1]) * n_cells[0] + position[0];
    }

    /// Nothing at a wall.
    std::optional<Position>
    neighbor(Position position, const unsigned int axis, const unsigned int side) const
    {
      const unsigned int n = n_cells[axis];
      if (!periodic[axis] && position[axis] == side * (n - 1))
        return std::nullopt;
      position[axis] = (position[axis] + (side == 0 ? n - 1 : 1)) % n;
      return position;
    }

    /// The number of distinct faces along an axis.
    unsigned int
    n_points(const unsigned int axis) const
    {
      return periodic[axis] ? n_cells[axis] : n_cells[axis] + 1;
    }

    unsigned int        dim = 3;
    Position            n_cells{{1, 1, 1}};
    std::array<bool, 3> periodic{{true, true, true}};

    /// Sorted by index().
    std::vector<Cell> cells;

    MPI_Comm     communicator = MPI_COMM_SELF;
    unsigned int rank         = 0;
    unsigned int n_ranks      = 1;
  };
} // namespace DGDissipation::internal::box

#endif
