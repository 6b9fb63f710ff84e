#ifndef dg_dissipation_grid_axis_h
#define dg_dissipation_grid_axis_h

#include <cmath>
#include <optional>

namespace DGDissipation::internal
{
  /// One axis of a box: equal cells from the origin on, and what lies beyond its two ends.
  class Axis
  {
  public:
    enum class Ends
    {
      /// Each end is joined to the other.
      periodic,
      /// Free-slip walls, behind which lies the mirror image of the flow.
      mirrors
    };

    /// The third axis of a box in two dimensions.
    Axis() = default;

    Axis(const unsigned int n_cells, const double length, const Ends ends)
      : cells(n_cells)
      , extent(length)
      , ends(ends)
    {}

    unsigned int
    n_cells() const
    {
      return cells;
    }

    double
    length() const
    {
      return extent;
    }

    double
    cell_size() const
    {
      return extent / cells;
    }

    /// The point of a cell that has the coordinate @p unit on the unit cell.
    double
    coordinate(const unsigned int cell, const double unit) const
    {
      return (cell + unit) * cell_size();
    }

    /// The cell whose lower vertex is at @p x, up to round-off.
    unsigned int
    cell_starting_at(const double x) const
    {
      return std::lround(x / cell_size());
    }

    bool
    is_periodic() const
    {
      return ends == Ends::periodic;
    }

    /// After how many lengths the flow repeats itself, with its mirror image if it has one.
    unsigned int
    lengths_per_period() const
    {
      return is_periodic() ? 1 : 2;
    }

    /// The number of distinct faces. Face c is the lower one of cell c.
    unsigned int
    n_faces() const
    {
      return is_periodic() ? cells : cells + 1;
    }

    unsigned int
    upper_face(const unsigned int cell) const
    {
      return (cell + 1) % n_faces();
    }

    /// On the lower side 0 or the upper side 1. Nothing at a wall.
    std::optional<unsigned int>
    neighbor(const unsigned int cell, const unsigned int side) const
    {
      if (!is_periodic() && cell == side * (cells - 1))
        return std::nullopt;
      return (cell + (side == 0 ? cells - 1 : 1)) % cells;
    }

    /// The factor on a velocity component, along the axis or across it, in the mirror image.
    static constexpr int
    mirror_sign(const bool is_along)
    {
      return is_along ? -1 : 1;
    }

  private:
    unsigned int cells  = 1;
    double       extent = 1;
    Ends         ends   = Ends::periodic;
  };
} // namespace DGDissipation::internal

#endif
