#include <dg_dissipation/budget/verdict.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <iomanip>
#include <numeric>
#include <sstream>

#include "base/text.h"
#include "budget/summary.h"

namespace DGDissipation::internal
{
  namespace
  {
    double
    integrate(const std::vector<double> &weights, const std::vector<double> &values)
    {
      return std::inner_product(weights.begin(), weights.end(), values.begin(), 0.);
    }

    /// What even a uniform flow dissipates in the rows with these weights.
    double
    round_off(const CsvTable &rows, const std::vector<double> &weights)
    {
      std::vector<double> scales = rows.column("kinetic_energy");
      for (double &energy : scales)
        energy *= std::sqrt(energy);
      return 1e-13 * integrate(weights, scales);
    }

    /// Of the sum of the rows with these weights.
    std::optional<Verdict::Shares>
    shares_of(const CsvTable &rows, const std::vector<double> &weights, const double viscosity)
    {
      const double all = integrate(weights, all_dissipation(rows));
      if (!(all > round_off(rows, weights)))
        return std::nullopt;
      const double physical = integrate(weights, rows.column("physical")),
                   model    = integrate(weights, rows.column("model"));
      return Verdict::Shares{
        (all - physical - model) / all, model / all, physical / all / viscosity};
    }

    std::vector<Verdict::Scales>
    scales_of(const CsvTable &shells)
    {
      const std::vector<double> time       = shells.column("time"),
                                wavenumber = shells.column("wavenumber"),
                                molecular  = shells.column("molecular");

      // The terms follow the numerical part of the viscous one.
      std::vector<double> scheme(time.size());
      for (auto name = std::find(shells.names.begin(), shells.names.end(), "numerical");
           name != shells.names.end();
           ++name)
        if (*name != "model" && *name != "power_input")
          std::transform(scheme.begin(),
                         scheme.end(),
                         shells.column(*name).begin(),
                         scheme.begin(),
                         std::plus<>());

      std::vector<Verdict::Scales> scales;
      for (std::size_t first = 0, end = 0; first < time.size(); first = end)
        {
          double noise = 0;
          for (; end < time.size() && time[end] == time[first]; ++end)
            noise += 1e-10 * molecular[end];

          const auto last_below = [&](const double limit) {
            std::optional<double> last;
            for (std::size_t i = first; i < end; ++i)
              {
                if (wavenumber[i] > 0 &&
                    std::abs(scheme[i]) > std::max(limit * molecular[i], noise))
                  break;
                if (molecular[i] > noise)
                  last = wavenumber[i];
              }
            return last;
          };
          scales.push_back({time[first], last_below(0.01), last_below(0.1)});
        }
      return scales;
    }

    std::string
    as_percent(const double share)
    {
      std::ostringstream text;
      text << std::fixed << std::setprecision(1) << 100 * share << "%";
      return text.str();
    }
  } // namespace


  std::vector<double>
  all_dissipation(const CsvTable &rows)
  {
    std::vector<double> all = rows.column("physical");
    std::transform(
      all.begin(), all.end(), rows.column("numerical_total").begin(), all.begin(), std::plus<>());
    return all;
  }


  Verdict
  compute_verdict(const CsvTable &rows, const CsvTable &shells, const double viscosity)
  {
    Verdict verdict;
    verdict.reynolds_number = 1 / viscosity;

    const std::vector<double> time = rows.column("time"), all = all_dissipation(rows);
    std::vector<double>       trapezoid(time.size()), only_peak(time.size());
    for (std::size_t i = 1; i < time.size(); ++i)
      {
        trapezoid[i] = (time[i] - time[i - 1]) / 2;
        trapezoid[i - 1] += trapezoid[i];
      }
    if (!time.empty())
      {
        const std::size_t peak = std::max_element(all.begin(), all.end()) - all.begin();
        only_peak[peak]        = 1;
        verdict.peak_time      = time[peak];
      }
    verdict.at_peak           = shares_of(rows, only_peak, viscosity);
    verdict.over_run          = shares_of(rows, trapezoid, viscosity);
    verdict.has_gained_energy = integrate(trapezoid, all) < -round_off(rows, trapezoid);

    // Without convection, the shells may miss most of what the scheme takes.
    if (shells.has("convective"))
      verdict.scales = scales_of(shells);
    return verdict;
  }
} // namespace DGDissipation::internal


namespace DGDissipation
{
  std::ostream &
  operator<<(std::ostream &out, const Verdict &verdict)
  {
    using internal::as_percent, internal::to_text;
    if (verdict.has_gained_energy)
      out
        << "The flow has gained more energy than was put in, so the run has no numerical share.\n";
    if (!verdict.at_peak)
      return out;

    std::ostringstream text;
    const auto         line = [&](const char *title, const auto &figure) {
      text << title << figure(*verdict.at_peak) << " at the peak";
      if (verdict.over_run)
        text << ", " << figure(*verdict.over_run) << " over the run";
      text << "\n";
    };
    line("Numerical share     ", [](const auto &shares) { return as_percent(shares.numerical); });
    if (verdict.at_peak->model != 0)
      line("Share of the model  ", [](const auto &shares) { return as_percent(shares.model); });
    line("Effective Re        ",
         [](const auto &shares) { return to_text(shares.effective_reynolds_number, 4); });

    if (verdict.time_stepping_share)
      text << "Time-stepping loss  " << to_text(100 * *verdict.time_stepping_share, 2)
           << "% of the dissipation, besides\n";

    if (verdict.has_open_boundary)
      text << "A boundary is open. Unless a force accounts for the energy that crosses it, these "
              "figures do not measure the scheme.\n";

    const auto reach = [](const std::optional<double> wavenumber) {
      return wavenumber ? "up to wave number " + to_text(*wavenumber, 4) : "in no shell";
    };
    for (const Verdict::Scales &scales : verdict.scales)
      text << "At t = " << std::left << std::setw(12) << to_text(scales.time, 6)
           << " numerical dissipation is below 1% of the molecular " << reach(scales.one_percent)
           << ", below 10% " << reach(scales.ten_percent) << "\n";
    return out << text.str();
  }
} // namespace DGDissipation
