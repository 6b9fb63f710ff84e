#include "summary.h"

#include <algorithm>
#include <iomanip>
#include <sstream>
#include <utility>

#include "console.h"
#include "io/statistics/statistics.h"
#include "io/text.h"

namespace DGDissipation::internal
{
  namespace
  {
    std::string
    as_percent(const double share)
    {
      std::ostringstream text;
      text << std::fixed << std::setprecision(1) << 100 * share << "%";
      return text.str();
    }
  } // namespace


  std::string
  describe_case(const Parameters &parameters)
  {
    const auto       &value = parameters.identity;
    const std::string mesh  = parameters.mesh.file.empty() ?
                                replace_all(value.at("Mesh/Cells"), ",", " x") + " cells" :
                                parameters.mesh.file;
    return value.at("Discretization/Method") + " of degree " + value.at("Discretization/Degree") +
           " on " + mesh + ", Re = " + value.at("Flow/Reynolds number") + ", penalty factor " +
           value.at("Discretization/Penalty factor") +
           (parameters.scheme.model ?
              ", " + value.at("Model/Eddy viscosity") + " with C = " + value.at("Model/Constant") :
              "");
  }


  std::string
  summarize(const std::vector<EnergyBudget> &budgets)
  {
    const EnergyBudget &peak =
      *std::max_element(budgets.begin(), budgets.end(), [](const auto &a, const auto &b) {
        return a.all_dissipation() < b.all_dissipation();
      });

    std::ostringstream text;
    text << "Kinetic energy      " << budgets.front().kinetic_energy << " at the start, "
         << budgets.back().kinetic_energy << " at t = " << budgets.back().time << "\n"
         << "Peak dissipation    " << peak.all_dissipation() << " at t = " << peak.time;
    if (peak.all_dissipation() <= 0)
      return text.str();

    const auto share = [&](const double part) {
      return 100 * part / peak.all_dissipation();
    };
    text << std::fixed << std::setprecision(1) << "\n"
         << "  lifted flux       " << share(peak.physical) << "% physical, "
         << share(peak.numerical) << "% numerical\n"
         << "  broken gradient   " << share(peak.physical_broken) << "% physical, "
         << share(peak.numerical_broken) << "% numerical";

    const char *separator = "\n  not viscous       ";
    for (const TermDefinition &term : term_definitions)
      if (term.is_other_loss() && share(peak.terms[term.term]) >= 0.05)
        text << std::exchange(separator, ", ") << share(peak.terms[term.term]) << "% "
             << term.column;
    return text.str();
  }


  std::string
  summarize(const Verdict &verdict)
  {
    if (!verdict.at_peak)
      return "";

    std::ostringstream text;
    const auto         line = [&](const char *title, const auto &figure) {
      text << title << figure(*verdict.at_peak) << " at the peak";
      if (verdict.over_run)
        text << ", " << figure(*verdict.over_run) << " over the run";
    };
    line("\nNumerical share     ", [](const auto &shares) { return as_percent(shares.numerical); });
    if (verdict.at_peak->model != 0)
      line("\nShare of the model  ", [](const auto &shares) { return as_percent(shares.model); });
    line("\nEffective Re        ",
         [](const auto &shares) { return to_text(shares.effective_reynolds_number, 4); });

    const auto reach = [](const std::optional<double> wavenumber) {
      return wavenumber ? "up to wave number " + to_text(*wavenumber, 4) : "in no shell";
    };
    for (const Verdict::Scales &scales : verdict.scales)
      text << "\nAt t = " << std::left << std::setw(12) << to_text(scales.time, 6)
           << " numerical dissipation is below 1% of the molecular " << reach(scales.one_percent)
           << ", below 10% " << reach(scales.ten_percent);
    return text.str();
  }


  std::string
  summarize(const Statistics &statistics)
  {
    const BatchMeans &averages = statistics.averages;

    std::ostringstream text;
    text << "\nAverages            " << averages.n_samples()
         << (averages.n_samples() == 1 ? " sample" : " samples")
         << " from t = " << averages.first_time << " to " << averages.last_time
         << (statistics.figures.front().second.error ? ", with standard errors" :
                                                       ", too few for errors");
    for (const auto &[name, estimate] : statistics.figures)
      {
        const bool   is_share = name.rfind("share_", 0) == 0;
        const double factor   = is_share ? 100 : 1;
        if (is_share && estimate.value == 0)
          continue;
        text << "\n  " << std::left << std::setw(22) << name << to_text(factor * estimate.value, 4);
        if (estimate.error)
          text << " +- " << to_text(factor * *estimate.error, 2);
        text << (is_share ? " %" : "");
      }
    return text.str();
  }


  std::string
  summarize(const Timings &timings)
  {
    std::string text = "Wall time           " + format_duration(wall_time());
    for (const auto &[task, seconds] : {std::pair{"start-up          ", timings.setup},
                                        {"time steps        ", timings.stepping},
                                        {"energy budget     ", timings.budget},
                                        {"statistics        ", timings.statistics},
                                        {"fields, spectra   ", timings.pictures},
                                        {"checkpoints       ", timings.checkpoints}})
      if (seconds > 0)
        text.append("\n  ").append(task).append(format_duration(seconds));
    return text;
  }
} // namespace DGDissipation::internal
