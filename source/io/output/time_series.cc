#include "io/output/time_series.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <sstream>

#include "base/errors.h"
#include "io/output/spectrum.h"
#include "io/text.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Either a member of EnergyBudget, or one of its terms.
    struct BudgetColumn
    {
      BudgetColumn(const char *name, double EnergyBudget::*member)
        : name(name)
        , member(member)
      {}

      explicit BudgetColumn(const Term term)
        : term(term)
      {
        for (const TermDefinition &definition : term_definitions)
          if (definition.term == term)
            name = definition.column;
      }

      template <typename Budget>
      auto &
      of(Budget &budget) const
      {
        return term ? budget.terms[*term] : budget.*member;
      }

      std::string name;
      double EnergyBudget::*member = nullptr;
      std::optional<Term>   term;
    };

    /// Released columns keep their places, so the terms that have none here go to the end.
    std::vector<BudgetColumn>
    list_budget_columns()
    {
      std::vector<BudgetColumn> columns{{"time", &EnergyBudget::time},
                                        {"kinetic_energy", &EnergyBudget::kinetic_energy},
                                        {"dissipation_rate", &EnergyBudget::dissipation_rate},
                                        BudgetColumn(Term::viscous),
                                        {"physical", &EnergyBudget::physical},
                                        {"numerical", &EnergyBudget::numerical},
                                        {"physical_broken", &EnergyBudget::physical_broken},
                                        {"numerical_broken", &EnergyBudget::numerical_broken},
                                        BudgetColumn(Term::convective),
                                        BudgetColumn(Term::stabilization),
                                        {"numerical_total", &EnergyBudget::numerical_total},
                                        {"time_stepping_loss", &EnergyBudget::time_stepping_loss},
                                        {"enstrophy", &EnergyBudget::enstrophy},
                                        {"divergence", &EnergyBudget::divergence}};
      for (const TermDefinition &definition : term_definitions)
        if (std::none_of(columns.begin(), columns.end(), [&](const BudgetColumn &column) {
              return column.term == definition.term;
            }))
          columns.emplace_back(definition.term);
      return columns;
    }

    const std::vector<BudgetColumn> budget_columns = list_budget_columns();

    bool
    is_csv_number(const std::string &text)
    {
      char *end = nullptr;
      std::strtod(text.c_str(), &end);
      return !text.empty() && end == text.c_str() + text.size();
    }
  } // namespace


  std::string
  csv_line(const std::vector<double> &numbers)
  {
    std::string line;
    for (const double number : numbers)
      {
        std::array<char, 32> text;
        std::snprintf(text.data(), text.size(), "%.15e,", number);
        line += text.data();
      }
    line.back() = '\n';
    return line;
  }


  std::vector<CsvRow>
  parse_rows(const std::string &csv)
  {
    std::istringstream lines(csv);
    std::string        line;
    std::getline(lines, line);
    const auto names = split(line, ',');

    std::vector<CsvRow> rows;
    while (std::getline(lines, line))
      {
        const auto numbers = split(line, ',');
        if (numbers.size() != names.size() ||
            !std::all_of(numbers.begin(), numbers.end(), is_csv_number))
          throw InputError("it has the damaged row " + quote(line) + ".");
        CsvRow &row = rows.emplace_back();
        for (std::size_t i = 0; i < names.size(); ++i)
          row[names[i]] = std::strtod(numbers[i].c_str(), nullptr);
      }
    return rows;
  }


  double
  last_time_in(const std::string &csv)
  {
    const auto line_break = csv.size() < 2 ? std::string::npos : csv.rfind('\n', csv.size() - 2);
    return line_break == std::string::npos ? -1 : std::strtod(&csv[line_break + 1], nullptr);
  }


  std::string
  budget_header()
  {
    std::string line;
    for (const BudgetColumn &column : budget_columns)
      line += column.name + ",";
    line.back() = '\n';
    return line;
  }


  std::string
  budget_line(const EnergyBudget &budget)
  {
    std::vector<double> numbers;
    numbers.reserve(budget_columns.size());
    for (const BudgetColumn &column : budget_columns)
      numbers.push_back(column.of(budget));
    return csv_line(numbers);
  }


  bool
  is_finite(const EnergyBudget &budget)
  {
    return std::all_of(budget_columns.begin(), budget_columns.end(), [&](const auto &column) {
      return std::isfinite(column.of(budget));
    });
  }


  std::string
  with_all_columns(const std::string &csv)
  {
    std::istringstream lines(csv);
    std::string        line;
    std::getline(lines, line);
    const auto names = split(line, ',');
    for (std::size_t i = 0; i < names.size(); ++i)
      if (i >= budget_columns.size() || names[i] != budget_columns[i].name)
        throw InputError("it has the unknown column " + quote(names[i]) + ".");

    if (parse_rows(csv).empty())
      throw InputError("it is damaged: it has no row.");

    std::string result = budget_header();
    while (std::getline(lines, line))
      {
        result += line;
        for (std::size_t i = names.size(); i < budget_columns.size(); ++i)
          result += budget_columns[i].term ? ",0" : ",nan";
        result += '\n';
      }
    return result;
  }


  std::vector<EnergyBudget>
  parse_budgets(const std::string &csv)
  {
    std::vector<EnergyBudget> budgets;
    for (const CsvRow &row : parse_rows(csv))
      {
        EnergyBudget &budget = budgets.emplace_back();
        for (const BudgetColumn &column : budget_columns)
          column.of(budget) = row.at(column.name);
      }
    return budgets;
  }


  std::string
  spectrum_header()
  {
    return "time,wavenumber,energy\n";
  }


  std::string
  spectrum_lines(const double time, const Spectrum &spectrum)
  {
    std::string lines;
    for (std::size_t i = 0; i < spectrum.energy.size(); ++i)
      lines += csv_line({time, i * spectrum.shell_width, spectrum.energy[i]});
    return lines;
  }
} // namespace DGDissipation::internal
