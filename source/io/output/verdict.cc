#include "io/output/verdict.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "io/output/time_series.h"
#include "io/statistics/statistics.h"
#include "io/text.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Of the sum of the rows with these weights.
    std::optional<Verdict::Shares>
    shares_of(const std::vector<EnergyBudget> &rows,
              const std::vector<double>       &weights,
              const double                     viscosity)
    {
      double all = 0, physical = 0, model = 0, scale = 0;
      for (std::size_t i = 0; i < rows.size(); ++i)
        {
          all += weights[i] * rows[i].all_dissipation();
          physical += weights[i] * rows[i].physical;
          model += weights[i] * rows[i].terms[Term::model];
          scale += weights[i] * std::pow(rows[i].kinetic_energy, 1.5);
        }

      // A uniform flow dissipates round-off.
      if (!(all > 1e-13 * scale))
        return std::nullopt;
      return Verdict::Shares{
        (all - physical - model) / all, model / all, physical / all / viscosity};
    }

    std::optional<double>
    last_wavenumber_below(const std::vector<CsvRow> &shells, const double limit)
    {
      double total = 0;
      for (const CsvRow &shell : shells)
        total += shell.at("molecular");

      std::optional<double> last;
      for (const CsvRow &shell : shells)
        {
          const double molecular = shell.at("molecular"), round_off = 1e-10 * total;
          const double numerical =
            shell.at("numerical") + shell.at("convective") + shell.at("stabilization");
          if (shell.at("wavenumber") > 0 &&
              std::abs(numerical) > std::max(limit * molecular, round_off))
            break;
          if (molecular > round_off)
            last = shell.at("wavenumber");
        }
      return last;
    }

    std::string
    json_number(const std::optional<double> number)
    {
      return number && std::isfinite(*number) ? to_text(*number) : "null";
    }

    using Members = std::vector<std::pair<std::string, std::string>>;

    /// On one line, or with a line per member at this depth.
    std::string
    json_object(const Members &members, const std::size_t depth = 0)
    {
      const std::string        indent = depth == 0 ? "" : "\n" + std::string(2 * depth, ' ');
      std::vector<std::string> lines;
      for (const auto &[name, value] : members)
        lines.push_back(std::string(indent).append("\"").append(name).append("\": ").append(value));
      return "{" + join(lines, depth == 0 ? ", " : ",") +
             indent.substr(0, depth == 0 ? 0 : 2 * depth - 1) + "}";
    }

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
    json_of(const Statistics &statistics)
    {
      std::string wall_axes;
      for (const unsigned int d : statistics.grid.wall_axes)
        wall_axes += "xyz"[d];

      const BatchMeans &averages = statistics.averages;
      Members           members{{"start", json_number(averages.first_time)},
                      {"end", json_number(averages.last_time)},
                      {"samples", std::to_string(averages.n_samples())},
                      {"batches", std::to_string(averages.batches.size())},
                      {"viscosity", json_number(statistics.grid.scheme.viscosity)},
                      {"wall_axes", '"' + wall_axes + '"'},
                      {"streamwise_axis", {'"', "xyz"[statistics.streamwise_axis], '"'}}};
      if (statistics.half_height)
        members.emplace_back("half_height", json_number(statistics.half_height));
      for (const auto &[name, estimate] : statistics.figures)
        members.emplace_back(name,
                             json_object({{"value", json_number(estimate.value)},
                                          {"error", json_number(estimate.error)}}));
      return json_object(members, 2);
    }
  } // namespace


  Verdict::Verdict(const RunRecord &record, const double viscosity)
    : reynolds_number(1 / viscosity)
  {
    const std::vector<EnergyBudget> rows = parse_budgets(record.budgets);
    std::vector<double>             trapezoid(rows.size()), only_peak(rows.size());
    std::size_t                     peak = 0;
    for (std::size_t i = 1; i < rows.size(); ++i)
      {
        trapezoid[i] = (rows[i].time - rows[i - 1].time) / 2;
        trapezoid[i - 1] += trapezoid[i];
        if (rows[i].all_dissipation() > rows[peak].all_dissipation())
          peak = i;
      }
    if (!rows.empty())
      {
        only_peak[peak] = 1;
        peak_time       = rows[peak].time;
      }
    at_peak  = shares_of(rows, only_peak, viscosity);
    over_run = shares_of(rows, trapezoid, viscosity);

    std::map<double, std::vector<CsvRow>> by_time;
    for (const CsvRow &shell : parse_rows(record.spectral_budgets))
      by_time[shell.at("time")].push_back(shell);
    for (const auto &[time, shells] : by_time)
      scales.push_back(
        {time, last_wavenumber_below(shells, 0.01), last_wavenumber_below(shells, 0.1)});
  }


  std::string
  summary_json(const Verdict &verdict, const Statistics *statistics)
  {
    std::vector<std::string> scales(verdict.scales.size());
    std::transform(
      verdict.scales.begin(), verdict.scales.end(), scales.begin(), [](const auto &entry) {
        return json_object({{"time", json_number(entry.time)},
                            {"wavenumber_1_percent", json_number(entry.one_percent)},
                            {"wavenumber_10_percent", json_number(entry.ten_percent)}});
      });

    Members members{{"verdict",
                     json_object({{"reynolds_number", json_number(verdict.reynolds_number)},
                                  {"peak_time", json_number(verdict.peak_time)},
                                  {"at_peak", json_of(verdict.at_peak)},
                                  {"over_run", json_of(verdict.over_run)},
                                  {"scales", "[" + join(scales, ", ") + "]"}},
                                 2)}};
    if (statistics != nullptr)
      members.emplace_back("statistics", json_of(*statistics));
    return json_object(members, 1) + "\n";
  }
} // namespace DGDissipation::internal
