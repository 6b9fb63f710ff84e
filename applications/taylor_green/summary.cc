#include "summary.h"

#include <algorithm>
#include <iomanip>
#include <sstream>
#include <utility>

#include "base/text.h"
#include "console.h"


namespace DGDissipation::internal
{
  std::vector<std::string>
  find_warnings(const Parameters                &parameters,
                const Verdict                   &verdict,
                const std::optional<Statistics> &statistics)
  {
    std::vector<std::string> warnings;
    if (const double share = verdict.time_stepping_share.value_or(0); std::abs(share) > 0.02)
      warnings.push_back(
        std::string("The time stepper ") + (share > 0 ? "took " : "added ") +
        to_text(100 * std::abs(share), 3) +
        "% of the energy that the run dissipated, which the numerical share leaves out. Use a "
        "smaller " +
        (parameters.time.time_step ? "Time/Time step, or auto." : "Time/Tolerance."));
    if (statistics && !statistics->drift.empty())
      warnings.push_back("The averages drift: " + statistics->drift +
                         ". They are not those of a steady state, and their errors are too small. "
                         "Run longer, with a later Statistics/Start time.");
    if (statistics && statistics->half_height && !statistics->find("re_tau"))
      warnings.emplace_back("The flow has no mean along the walls, so there are no wall units.");
    return warnings;
  }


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
  summarize(const CsvTable &rows, const Verdict &verdict)
  {
    const std::vector<double> time = rows.column("time"), energy = rows.column("kinetic_energy"),
                              all = all_dissipation(rows);
    const std::size_t peak = std::find(time.begin(), time.end(), verdict.peak_time) - time.begin();

    std::ostringstream text;
    text << "Kinetic energy      " << energy.front() << " at the start, " << energy.back()
         << " at t = " << time.back() << "\n"
         << "Peak dissipation    " << all[peak] << " at t = " << time[peak] << "\n";
    if (all[peak] <= 0)
      return text.str();

    const auto share = [&](const char *name) {
      return 100 * rows.column(name)[peak] / all[peak];
    };
    text << std::fixed << std::setprecision(1) << "  lifted flux       " << share("physical")
         << "% physical, " << share("numerical") << "% numerical\n"
         << "  broken gradient   " << share("physical_broken") << "% physical, "
         << share("numerical_broken") << "% numerical";

    const char *separator = "\n  not viscous       ";
    for (const TermDefinition &term : term_definitions)
      if (term.is_other_loss() && share(term.column) >= 0.05)
        text << std::exchange(separator, ", ") << share(term.column) << "% " << term.column;
    text << "\n" << verdict;
    return text.str();
  }


  std::string
  summarize(const Statistics &statistics)
  {
    const BatchMeans &averages = statistics.averages;

    std::ostringstream text;
    text << "Averages            " << averages.n_samples()
         << (averages.n_samples() == 1 ? " sample" : " samples")
         << " from t = " << averages.first_time << " to " << averages.last_time
         << (statistics.figures.front().second.error ? ", with standard errors" :
                                                       ", too few for errors");
    if (statistics.frame.is_lower_wall_only)
      text << "\n  of the lower wall, since the two slide differently";
    if (statistics.frame.moves())
      text << "\n  relative to the wall's velocity "
           << describe_point(statistics.frame.velocity, 3);
    if (statistics.is_oblique())
      text << "\n  along the mean flow   " << describe_point(statistics.streamwise, 3);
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
