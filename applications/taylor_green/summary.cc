#include "summary.h"

#include <algorithm>
#include <iomanip>
#include <sstream>
#include <utility>

#include "console.h"
#include "io/system/stop_request.h"
#include "io/text.h"

namespace DGDissipation::internal
{
  std::string
  describe_case(const Parameters &parameters)
  {
    const auto       &value = parameters.identity;
    const std::string mesh  = parameters.mesh.file.empty() ?
                                replace_all(value.at("Mesh/Cells"), ",", " x") + " cells" :
                                parameters.mesh.file;
    return value.at("Discretization/Method") + " of degree " + value.at("Discretization/Degree") +
           " on " + mesh + ", Re = " + value.at("Flow/Reynolds number") + ", penalty factor " +
           value.at("Discretization/Penalty factor");
  }


  std::string
  summarize(const std::vector<EnergyBudget> &budgets)
  {
    const EnergyBudget &peak =
      *std::max_element(budgets.begin(), budgets.end(), [](const auto &a, const auto &b) {
        return a.dissipation_rate < b.dissipation_rate;
      });

    std::ostringstream text;
    text << "Kinetic energy      " << budgets.front().kinetic_energy << " at the start, "
         << budgets.back().kinetic_energy << " at t = " << budgets.back().time << "\n"
         << "Peak dissipation    " << peak.dissipation_rate << " at t = " << peak.time;
    if (peak.dissipation_rate <= 0)
      return text.str();

    const auto share = [&](const double part) {
      return 100 * part / peak.dissipation_rate;
    };
    text << std::fixed << std::setprecision(1) << "\n"
         << "  lifted flux       " << share(peak.physical) << "% physical, "
         << share(peak.numerical) << "% numerical\n"
         << "  broken gradient   " << share(peak.physical_broken) << "% physical, "
         << share(peak.numerical_broken) << "% numerical";

    const char *separator = "\n  not viscous       ";
    for (const TermDefinition &term : term_definitions)
      if (term.term != Term::viscous && term.kind != TermKind::driving &&
          share(peak.terms[term.term]) >= 0.05)
        text << std::exchange(separator, ", ") << share(peak.terms[term.term]) << "% "
             << term.column;
    return text.str();
  }


  std::string
  summarize(const Timings &timings)
  {
    std::string text = "Wall time           " + format_duration(wall_time());
    for (const auto &[task, seconds] : {std::pair{"start-up          ", timings.setup},
                                        {"time steps        ", timings.stepping},
                                        {"energy budget     ", timings.budget},
                                        {"fields, spectra   ", timings.pictures},
                                        {"checkpoints       ", timings.checkpoints}})
      if (seconds > 0)
        text.append("\n  ").append(task).append(format_duration(seconds));
    return text;
  }
} // namespace DGDissipation::internal
