#include "budget/grid_lines.h"

#include <deal.II/base/data_out_base.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "base/errors.h"
#include "base/text.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// A cell has its lower face. The last face of a line needs a @p nudge to the other side.
    std::vector<PlaceOnLine>
    crossings(const ProfileGrid &grid,
              const unsigned int d,
              const std::size_t  start,
              const double       station,
              const double       nudge)
    {
      std::vector<PlaceOnLine> places;
      for (unsigned int cell = 0; cell < grid.lattice.axes[d].n_cells(); ++cell)
        {
          const auto excess = [&](const double unit) {
            return PlaceOnLine(grid, d, start, cell, unit)(
                     [&](auto q) { return grid.points[q].x[0]; }) -
                   station;
          };
          double     low = 0, high = 1;
          const bool rises = excess(low) < nudge;
          if (rises == (excess(high) < nudge))
            continue;
          for (unsigned int i = 0; i < 50; ++i)
            ((excess((low + high) / 2) < 0) == rises ? low : high) = (low + high) / 2;
          places.emplace_back(grid, d, start, cell, low);
        }
      return places;
    }

    template <int dim>
    void
    write_patches(const ProfileGrid &grid, const CsvTable &table, std::ostream &out)
    {
      // A patch has its coordinates last.
      std::vector<std::string> names;
      std::vector<std::size_t> columns;
      for (std::size_t c = 3; c < table.names.size() + 3; ++c)
        if (const std::string &name = table.names[c % table.names.size()]; name != "weight")
          {
            columns.push_back(c % table.names.size());
            if (c < table.names.size())
              names.push_back(name);
          }
      const unsigned int u = std::find(names.begin(), names.end(), "u") - names.begin();

      const unsigned int  n = grid.n_points_1d;
      std::vector<double> equidistant(n);
      for (unsigned int i = 0; i < n; ++i)
        equidistant[i] = i / (n - 1.);
      const dealii::FullMatrix<double> matrix = interpolation_matrix(n, equidistant);

      const unsigned int                              size = dealii::Utilities::pow(n, dim);
      std::vector<dealii::DataOutBase::Patch<dim, 3>> patches(grid.points.size() / size);
      for (std::size_t index = 0; index < patches.size(); ++index)
        {
          auto &patch                = patches[index];
          patch.patch_index          = index;
          patch.n_subdivisions       = n - 1;
          patch.points_are_available = true;
          patch.reference_cell       = dealii::ReferenceCells::get_hypercube<dim>();
          patch.data.reinit(columns.size(), size);

          std::vector<std::size_t> places(size);
          for (std::size_t q = 0; q < size; ++q)
            {
              std::size_t cell = index, node = q;
              for (const unsigned int d : grid.kept_axes)
                {
                  places[q] += (cell % (grid.extent(d) / n) * n + node % n) * grid.stride(d);
                  cell /= grid.extent(d) / n;
                  node /= n;
                }
            }
          for (std::size_t c = 0; c < columns.size(); ++c)
            {
              CellValues values;
              values.extents = {{n, dim > 1 ? n : 1, dim > 2 ? n : 1}};
              for (const std::size_t place : places)
                values.values.push_back(table.rows[place][columns[c]]);
              for (unsigned int d = 0; d < dim; ++d)
                values.transform(d, matrix);
              std::copy(values.values.begin(), values.values.end(), &patch.data(c, 0));
            }
        }

      dealii::DataOutBase::VtkFlags flags;
      flags.print_date_and_time = false;
      flags.compression_level   = decltype(flags.compression_level)::best_speed;
      dealii::DataOutBase::write_vtu(
        patches,
        names,
        {{u, u + 2, "velocity", dealii::DataComponentInterpretation::component_is_part_of_vector}},
        flags,
        out);
    }
  } // namespace


  PlaceOnLine::PlaceOnLine(const ProfileGrid &grid,
                           const unsigned int d,
                           const std::size_t  start,
                           const unsigned int cell,
                           const double       unit)
    : first(start + std::size_t{cell} * grid.n_points_1d * grid.stride(d))
    , stride(grid.stride(d))
    , factors(grid.n_points_1d, 1)
  {
    for (unsigned int i = 0; i < factors.size(); ++i)
      for (unsigned int j = 0; j < factors.size(); ++j)
        if (j != i)
          factors[i] *= (unit - grid.unit_points[j]) / (grid.unit_points[i] - grid.unit_points[j]);
  }


  std::vector<std::size_t>
  line_starts(const ProfileGrid &grid, const unsigned int d)
  {
    std::vector<std::size_t> starts;
    for (std::size_t place = 0; place < grid.points.size(); ++place)
      if (place / grid.stride(d) % grid.extent(d) == 0)
        starts.push_back(place);
    return starts;
  }


  CsvTable
  cut_at_stations(const ProfileGrid         &grid,
                  const CsvTable            &table,
                  const std::vector<double> &stations)
  {
    // The lines are those that go furthest along x.
    std::array<double, 3> reach{};
    for (const ProfileGrid::Point &point : grid.points)
      for (const unsigned int d : grid.kept_axes)
        reach[d] += point.weight * std::abs(point.edges[d][0]) * grid.lattice.axes[d].n_cells();
    const unsigned int d = std::max_element(reach.begin(), reach.end()) - reach.begin();

    CsvTable cuts{{"station"}};
    std::copy_if(table.names.begin(),
                 table.names.end(),
                 std::back_inserter(cuts.names),
                 [](const std::string &name) { return name != "weight"; });
    for (const double station : stations)
      {
        if (!(reach[d] > 1e-9 * std::cbrt(grid.volume)))
          throw InputError("A station is a value of x, and the statistics are averages over x.");

        const std::size_t n_before = cuts.rows.size();
        for (const std::size_t start : line_starts(grid, d))
          {
            auto places = crossings(grid, d, start, station, 1e-9 * reach[d]);
            for (const PlaceOnLine &place :
                 places.empty() ? crossings(grid, d, start, station, -1e-9 * reach[d]) : places)
              {
                std::vector<double> &row = cuts.rows.emplace_back(1, station);
                for (std::size_t c = 0; c < table.names.size(); ++c)
                  if (table.names[c] != "weight")
                    row.push_back(place([&](auto q) { return table.rows[q][c]; }));
              }
          }
        if (cuts.rows.size() == n_before)
          throw InputError("The station x = " + to_text(station) + " lies outside the domain.");
      }
    return cuts;
  }


  std::string
  to_vtu(const ProfileGrid &grid, const CsvTable &table)
  {
    std::ostringstream out;
    const std::size_t  n_axes = grid.kept_axes.size();
    (n_axes == 1 ? write_patches<1> :
     n_axes == 2 ? write_patches<2> :
                   write_patches<3>)(grid, table, out);
    return out.str();
  }
} // namespace DGDissipation::internal
