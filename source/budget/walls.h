#ifndef dg_dissipation_budget_walls_h
#define dg_dissipation_budget_walls_h

#include <array>
#include <vector>

#include "budget/grid_lines.h"

namespace DGDissipation::internal
{
  /// The ends of the lines of a ProfileGrid, and what the averages come to there.
  class Walls
  {
  public:
    explicit Walls(const ProfileGrid &grid);

    /**
     * Of each point of the grid to the nearest no-slip wall, or else to the nearest wall of any
     * kind. A curved wall counts as its tangent plane at the end of the point's line.
     */
    std::vector<double>
    distances() const;

    /// A row for each point of a no-slip wall, from the @p means of a sample.
    CsvTable
    table(const std::vector<double> &means) const;

    /**
     * On a grid of two axes: the x at which the flow leaves a wall and comes back. These are the
     * ends of the stretch whose friction pulls hardest against the bulk flow, or NaN if there is
     * none.
     */
    std::array<double, 2>
    largest_bubble(const std::vector<double> &means) const;

  private:
    struct Point
    {
      PlaceOnLine place;
      std::size_t line;
      double      area;

      /// The normal points into the fluid.
      dealii::Tensor<1, 3> x, normal, tangent;
    };

    struct Side
    {
      unsigned int axis, side;
      bool         is_no_slip;

      /// The axis of Point::tangent.
      unsigned int       along;
      std::vector<Point> points;
    };

    /// The tangential force on the wall per area, from the lifted flux.
    dealii::Tensor<1, 3>
    friction(const Point &point, const std::vector<double> &means) const;

    /// The sign of the mean flow along an axis, or zero if it is weak.
    int
    direction_of_flow(unsigned int axis, const std::vector<double> &means) const;

    const ProfileGrid &grid;
    std::vector<Side>  sides;
  };
} // namespace DGDissipation::internal

#endif
