#ifndef dg_dissipation_flow_box_cells_box_grid_h
#define dg_dissipation_flow_box_cells_box_grid_h

#include <mpi.h>

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "flow/box/simd/pack.h"
#include "grid/axis.h"

namespace DGDissipation::internal::box
{
  /**
   * The cells of one rank in a box. They may be any subset of the box. Each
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
      return (std::uint64_t{position[2]} * axes[1].n_cells() + position[1]) * axes[0].n_cells() +
             position[0];
    }

    /// Nothing at a wall.
    std::optional<Position>
    neighbor(Position position, const unsigned int axis, const unsigned int side) const
    {
      const std::optional<unsigned int> next = axes[axis].neighbor(position[axis], side);
      if (!next)
        return std::nullopt;
      position[axis] = *next;
      return position;
    }

    /// One in the lanes of a batch whose @p face, 2 axis + side, lies on the boundary.
    Pack
    lanes_on_boundary(const std::size_t batch, const unsigned int face) const
    {
      Pack lanes = 0.;
      for (std::size_t c = batch * n_lanes; c < std::min((batch + 1) * n_lanes, cells.size()); ++c)
        lanes[c % n_lanes] = neighbor(cells[c].position, face / 2, face % 2) ? 0 : 1;
      return lanes;
    }

    unsigned int        dim = 3;
    std::array<Axis, 3> axes;

    /// Sorted by index().
    std::vector<Cell> cells;

    MPI_Comm     communicator = MPI_COMM_SELF;
    unsigned int rank         = 0;
    unsigned int n_ranks      = 1;
  };

  /// Numbers on the boundary of a box, by batch and by 2 axis + side. Most entries are empty.
  using SideValues = std::vector<std::array<std::vector<Pack>, 6>>;
} // namespace DGDissipation::internal::box

#endif
