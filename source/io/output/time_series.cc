#include "io/output/time_series.h"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "base/errors.h"
#include "base/text.h"
#include "budget/budget_columns.h"
#include "files/csv_table.h"
#include "flow/equations/terms.h"
#include "io/output/output_directory.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Released columns keep their places, so the terms that have none here go to the end.
    CsvTable
    empty_budget_table()
    {
      CsvTable table = CsvTable::parse(
        "time,kinetic_energy,dissipation_rate,viscous,physical,numerical,physical_broken,numerical_"
        "broken,convective,stabilization,numerical_total,time_stepping_loss,enstrophy,divergence,"
        "power_input,model,boundary_power");
      for (const TermDefinition &definition : term_definitions)
        if (!table.has(definition.column))
          table.names.emplace_back(definition.column);
      return table;
    }

    bool
    is_term(const std::string &name)
    {
      return name == "boundary_power" || std::any_of(term_definitions.begin(),
                                                     term_definitions.end(),
                                                     [&](const TermDefinition &definition) {
                                                       return name == definition.column;
                                                     });
    }
  } // namespace


  std::string
  budget_header()
  {
    return empty_budget_table().header();
  }


  std::string
  budget_line(FlowBudget budget)
  {
    CsvTable             table = empty_budget_table();
    std::vector<double> &row   = table.rows.emplace_back();
    for (const std::string &name : table.names)
      {
        row.push_back(name == "time_stepping_loss" ? budget.time_stepping_loss :
                                                     entry_of(budget, name));
        if (!std::isfinite(row.back()))
          throw RunError("The energy budget is not finite at t = " + to_text(budget.time, 6) + ".");
      }
    return table.lines();
  }


  std::string
  with_all_columns(const std::string &csv)
  {
    const std::vector<std::string> all = empty_budget_table().names;

    std::istringstream lines(csv);
    std::string        line;
    std::getline(lines, line);
    const auto names = split(line, ',');
    for (std::size_t i = 0; i < names.size(); ++i)
      if (i >= all.size() || names[i] != all[i])
        throw InputError("it has the unknown column " + quote(names[i]) + ".");
    if (CsvTable::parse(csv).rows.empty())
      throw InputError("it is damaged: it has no row.");

    std::string result = budget_header(), appended;
    for (std::size_t i = names.size(); i < all.size(); ++i)
      appended += is_term(all[i]) ? ",0" : ",nan";
    while (std::getline(lines, line))
      result.append(line).append(appended).append("\n");
    return result;
  }


  bool
  has_histories(const Parameters &parameters)
  {
    return !parameters.mesh.boundaries.empty() || !parameters.probes.empty() ||
           parameters.scheme.has_force || parameters.scheme.holds_flow_rate;
  }

  std::map<std::string, CsvTable>
  history_rows(const Parameters &parameters, const double time, const Measurements &measured)
  {
    std::map<std::string, CsvTable> tables;
    const auto add = [&](const char *file, const std::string &name, const double value) {
      CsvTable &table = tables.try_emplace(file, CsvTable{{"time"}, {{time}}}).first->second;
      table.names.push_back(name);
      table.rows[0].push_back(value);
    };

    for (std::size_t i = 0; i < measured.forces.size(); ++i)
      for (unsigned int d = 0; d < parameters.dim; ++d)
        add(OutputDirectory::forces,
            parameters.mesh.boundaries[i].name + "_" + "xyz"[d],
            measured.forces[i][d]);
    for (std::size_t i = 0; i < measured.probes.size(); ++i)
      for (unsigned int d = 0; d < 4; ++d)
        if (d < parameters.dim || d == 3)
          add(OutputDirectory::probes,
              "uvwp"[d] + ("_" + std::to_string(i + 1)),
              measured.probes[i][d]);
    for (unsigned int d = 0; d < parameters.dim; ++d)
      add(OutputDirectory::bulk_velocity, {"uvw"[d]}, measured.bulk_velocity[d]);
    return tables;
  }

  std::string
  spectrum_header()
  {
    return "time,wavenumber,energy\n";
  }


  std::string
  spectrum_lines(const double time, const double shell_width, const std::vector<double> &energy)
  {
    CsvTable table;
    for (std::size_t i = 0; i < energy.size(); ++i)
      table.rows.push_back({time, i * shell_width, energy[i]});
    return table.lines();
  }
} // namespace DGDissipation::internal
