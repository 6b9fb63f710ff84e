#ifndef dg_dissipation_budget_grid_lines_h
#define dg_dissipation_budget_grid_lines_h

// The averages between the points of a ProfileGrid.

#include <string>
#include <vector>

#include "budget/profile_grid.h"
#include "files/csv_table.h"

namespace DGDissipation::internal
{
  /// A place on a line of points of a ProfileGrid, where the polynomials of a cell give each
  /// profile.
  class PlaceOnLine
  {
  public:
    /// The line along axis @p d starts at the point @p start.
    PlaceOnLine(
      const ProfileGrid &grid, unsigned int d, std::size_t start, unsigned int cell, double unit);

    /// From what @p value_at gives for the number of a point.
    template <typename Function>
    auto
    operator()(const Function &value_at) const
    {
      std::decay_t<decltype(value_at(first))> sum{};
      for (std::size_t q = 0; q < factors.size(); ++q)
        sum += factors[q] * value_at(first + q * stride);
      return sum;
    }

  private:
    std::size_t         first, stride;
    std::vector<double> factors;
  };

  /// The first points of all lines along an axis.
  std::vector<std::size_t>
  line_starts(const ProfileGrid &grid, unsigned int d);

  /**
   * The rows of @p table, which has one for each point, where the lines of the grid cross each
   * plane x = station. Throws InputError for a station that none crosses.
   */
  CsvTable
  cut_at_stations(const ProfileGrid         &grid,
                  const CsvTable            &table,
                  const std::vector<double> &stations);

  /// The text of a .vtu file with the columns of such a table.
  std::string
  to_vtu(const ProfileGrid &grid, const CsvTable &table);
} // namespace DGDissipation::internal

#endif
