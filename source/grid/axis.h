#ifndef dg_dissipation_grid_axis_h
#define dg_dissipation_grid_axis_h

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "grid/boundary.h"

namespace DGDissipation::internal
{
  /// One axis of a box: its cells, and what lies beyond its two ends.
  class Axis
  {
  public:
    /// The third axis of a box in two dimensions.
    Axis() = default;

    /**
     * With a @p stretching gamma, vertex i is at length / 2 (1 + tanh(gamma s) / tanh(gamma))
     * from the @p origin, for s = 2 i / n_cells - 1.
     */
    Axis(const unsigned int                 n_cells,
         const double                       length,
         const std::array<BoundaryKind, 2> &ends,
         const double                       stretching = 0,
         const double                       origin     = 0)
      : cells(n_cells)
      , extent(length)
      , origin(origin)
      , ends(ends)
      , gamma(n_cells > 2 ? stretching : 0)
    {}

    Axis
    scaled(const double factor) const
    {
      return {cells, factor * extent, ends, gamma, factor * origin};
    }

    unsigned int
    n_cells() const
    {
      return cells;
    }

    double
    start() const
    {
      return origin;
    }

    double
    length() const
    {
      return extent;
    }

    bool
    is_graded() const
    {
      return gamma != 0;
    }

    double
    mean_cell_size() const
    {
      return extent / cells;
    }

    /// The cells at the ends are the smallest.
    double
    cell_size(const unsigned int cell) const
    {
      const unsigned int from_end = std::min(cell, cells - 1 - cell);
      return is_graded() ? vertex(from_end + 1) - vertex(from_end) : mean_cell_size();
    }

    /// The point of a cell that has the coordinate @p unit on the unit cell.
    double
    coordinate(const unsigned int cell, const double unit) const
    {
      return origin + (is_graded() ? vertex(cell) + unit * cell_size(cell) :
                                     (cell + unit) * mean_cell_size());
    }

    /// The inverse of coordinate() on a cell.
    double
    unit_coordinate(const unsigned int cell, const double x) const
    {
      return (x - coordinate(cell, 0)) / cell_size(cell);
    }

    /// The cell that holds @p x, or is nearest to it.
    unsigned int
    cell_at(const double x) const
    {
      double s = std::clamp(2 * (x - origin) / extent - 1, -1., 1.);
      if (is_graded())
        s = std::atanh(s * std::tanh(gamma)) / gamma;
      return static_cast<unsigned int>(std::clamp((s + 1) / 2 * cells, 0., cells - 1.));
    }

    bool
    is_periodic() const
    {
      return has_ends(BoundaryKind::periodic);
    }

    /// On the lower side 0 or the upper side 1.
    BoundaryKind
    end(const unsigned int side) const
    {
      return ends[side];
    }

    bool
    has_ends(const BoundaryKind kind) const
    {
      return ends[0] == kind && ends[1] == kind;
    }

    bool
    has_outflow() const
    {
      return ends[0] == BoundaryKind::outflow || ends[1] == BoundaryKind::outflow;
    }

    /// Whether the flow goes on beyond both ends, as itself or as its mirror image.
    bool
    repeats() const
    {
      return is_periodic() || has_ends(BoundaryKind::free_slip);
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

    /// On the lower side 0 or the upper side 1. Nothing at a boundary.
    std::optional<unsigned int>
    neighbor(const unsigned int cell, const unsigned int side) const
    {
      if (!is_periodic() && cell == side * (cells - 1))
        return std::nullopt;
      return (cell + (side == 0 ? cells - 1 : 1)) % cells;
    }

    /// The factor on a velocity component, along the axis or across it, in the image behind an end.
    int
    mirror_sign(const unsigned int side, const bool is_along) const
    {
      const bool is_free =
        ends[side] == BoundaryKind::outflow || (ends[side] == BoundaryKind::free_slip && !is_along);
      return is_free ? 1 : -1;
    }

  private:
    double
    vertex(const unsigned int i) const
    {
      return extent / 2 * (1 + std::tanh(gamma * (2. * i / cells - 1)) / std::tanh(gamma));
    }

    unsigned int                cells  = 1;
    double                      extent = 1;
    double                      origin = 0;
    std::array<BoundaryKind, 2> ends{{BoundaryKind::periodic, BoundaryKind::periodic}};
    double                      gamma = 0;
  };
} // namespace DGDissipation::internal

#endif
