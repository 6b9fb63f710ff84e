#include "budget/summary.h"

#include "base/text.h"
#include "budget/spectral_budget.h"
#include "files/json.h"

namespace DGDissipation::internal
{
  namespace
  {
    std::string
    json_of(const std::optional<Verdict::Shares> &shares)
    {
      if (!shares)
        return "null";
      return json_object(
        {{"numerical_share", json_number(shares->numerical)},
         {"model_share", json_number(shares->model)},
         {"effective_reynolds_number", json_number(shares->effective_reynolds_number)}});
    }

    std::string
    json_of(const std::array<double, 3> &x)
    {
      return "[" + join({json_number(x[0]), json_number(x[1]), json_number(x[2])}, ", ") + "]";
    }

    std::string
    json_of(const Statistics &statistics)
    {
      std::string wall_axes;
      for (const unsigned int d : statistics.grid.kept_axes)
        wall_axes += "xyz"[d];

      const BatchMeans  &averages = statistics.averages;
      JsonMembers        members{{"start", json_number(averages.first_time)},
                          {"end", json_number(averages.last_time)},
                          {"samples", std::to_string(averages.n_samples())},
                          {"batches", std::to_string(averages.batches.size())},
                          {"viscosity", json_number(statistics.grid.viscosity)},
                          {"wall_axes", '"' + wall_axes + '"'},
                          {"streamwise_axis", {'"', "xyz"[statistics.streamwise_axis], '"'}}};
      const ProfileGrid &grid = statistics.grid;
      members.emplace_back("degree", std::to_string(grid.lattice.space.degree));
      members.emplace_back("points_per_cell", std::to_string(grid.n_points_1d));
      std::array<double, 3> cells{}, lengths{};
      for (unsigned int d = 0; d < grid.lattice.dim; ++d)
        {
          cells[d]   = grid.lattice.axes[d].n_cells();
          lengths[d] = grid.lattice.axes[d].length();
        }
      members.emplace_back("cells", json_of(cells));
      members.emplace_back(grid.lattice.is_rectilinear ? "lengths" : "is_mapped",
                           grid.lattice.is_rectilinear ? json_of(lengths) : "true");
      if (statistics.is_oblique())
        members.emplace_back("streamwise_direction", json_of(statistics.streamwise));
      if (statistics.frame.moves())
        members.emplace_back("wall_velocity", json_of(statistics.frame.velocity));
      if (statistics.frame.is_lower_wall_only)
        members.emplace_back("is_lower_wall_only", "true");
      if (!statistics.drift.empty())
        members.emplace_back("drift", '"' + statistics.drift + '"');
      if (statistics.half_height)
        members.emplace_back("half_height", json_number(statistics.half_height));
      for (const auto &[name, estimate] : statistics.figures)
        members.emplace_back(name,
                             json_object({{"value", json_number(estimate.value)},
                                          {"error", json_number(estimate.error)}}));
      return json_object(members, 2);
    }

    std::string
    json_of(const Verdict &verdict)
    {
      std::vector<std::string> scales;
      scales.reserve(verdict.scales.size());
      for (const Verdict::Scales &entry : verdict.scales)
        scales.push_back(json_object({{"time", json_number(entry.time)},
                                      {"wavenumber_1_percent", json_number(entry.one_percent)},
                                      {"wavenumber_10_percent", json_number(entry.ten_percent)}}));
      JsonMembers members{{"reynolds_number", json_number(verdict.reynolds_number)},
                          {"peak_time", json_number(verdict.peak_time)},
                          {"at_peak", json_of(verdict.at_peak)},
                          {"over_run", json_of(verdict.over_run)},
                          {"scales", "[" + join(scales, ", ") + "]"}};
      if (verdict.time_stepping_share)
        members.emplace_back("time_stepping_share", json_number(verdict.time_stepping_share));
      if (verdict.has_open_boundary)
        members.emplace_back("has_open_boundary", "true");
      if (verdict.has_gained_energy)
        members.emplace_back("has_gained_energy", "true");
      return json_object(members, 2);
    }
  } // namespace


  void
  write_summary(const ResultFolder              &folder,
                const Verdict                   &verdict,
                const std::optional<Statistics> &statistics,
                const CsvTable                  &shells,
                const bool                       must_last)
  {
    JsonMembers members{{"verdict", json_of(verdict)}};
    if (statistics)
      members.emplace_back("statistics", json_of(*statistics));

    const auto write = [&](const char *name, const CsvTable &table) {
      folder.replace(name, table.rows.empty() ? "" : table.header() + table.lines(), must_last);
    };
    const CsvTable table = statistics ? statistics->table() : CsvTable();
    const bool     has_fields =
      statistics && statistics->has_fields() && !statistics->grid.kept_axes.empty();
    write(ResultFolder::statistics, table);
    write(ResultFolder::sampling_errors, statistics ? statistics->errors() : CsvTable());
    write(ResultFolder::stations,
          statistics ? cut_at_stations(statistics->grid, table, statistics->stations) : CsvTable());
    write(ResultFolder::walls,
          has_fields ? statistics->walls.table(statistics->averages.means()) : CsvTable());
    write(ResultFolder::mean_shells,
          statistics ? average_shells(shells, statistics->averages.first_time) : CsvTable());
    folder.replace(
      ResultFolder::mean_fields, has_fields ? to_vtu(statistics->grid, table) : "", must_last);
    folder.replace(ResultFolder::summary, json_object(members, 1) + "\n", must_last);
  }
} // namespace DGDissipation::internal
