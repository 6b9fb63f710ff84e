#include "budget/budget_columns.h"

#include <array>
#include <utility>

#include "base/errors.h"
#include "base/text.h"

namespace DGDissipation::internal
{
  namespace
  {
    constexpr std::array<std::pair<const char *, double BudgetRow::*>, 15> row_members{
      {{"time", &BudgetRow::time},
       {"kinetic_energy", &BudgetRow::kinetic_energy},
       {"dissipation_rate", &BudgetRow::dissipation_rate},
       {"viscous", &BudgetRow::viscous},
       {"physical", &BudgetRow::physical},
       {"numerical", &BudgetRow::numerical},
       {"physical_broken", &BudgetRow::physical_broken},
       {"numerical_broken", &BudgetRow::numerical_broken},
       {"numerical_total", &BudgetRow::numerical_total},
       {"numerical_total_broken", &BudgetRow::numerical_total_broken},
       {"enstrophy", &BudgetRow::enstrophy},
       {"divergence", &BudgetRow::divergence},
       {"power_input", &BudgetRow::power_input},
       {"boundary_power", &BudgetRow::boundary_power},
       {"remainder", &BudgetRow::remainder}}};

    constexpr std::array<std::pair<const char *, double CompressibleParts::*>, 3>
      compressible_members{{{"solenoidal", &CompressibleParts::solenoidal},
                            {"dilatational", &CompressibleParts::dilatational},
                            {"pressure_dilatation", &CompressibleParts::pressure_dilatation}}};

    /// Those of the other tables, and of taylor_green.
    constexpr const char *other_columns =
      "time_stepping_loss wavenumber energy molecular transfer x y z weight wall_distance y_plus u "
      "v w uu vv ww uv uw vw physical_mean numerical_mean physical_fluctuation "
      "numerical_fluctuation mean_flow without_place";
  } // namespace


  std::vector<std::string>
  fixed_columns(const bool is_compressible)
  {
    std::vector<std::string> names;
    names.reserve(row_members.size());
    for (const auto &[name, member] : row_members)
      names.emplace_back(name);
    for (const auto &[name, member] : compressible_members)
      if (is_compressible)
        names.emplace_back(name);
    return names;
  }


  double &
  entry_of(BudgetRow &row, const std::string &name)
  {
    for (const auto &[own, member] : row_members)
      if (name == own)
        return row.*member;
    for (const auto &[own, member] : compressible_members)
      if (name == own)
        {
          if (!row.compressible)
            row.compressible = CompressibleParts();
          CompressibleParts &parts = *row.compressible;
          return parts.*member;
        }
    return row.terms[name];
  }


  void
  close_budget(BudgetRow &row)
  {
    const double all           = row.dissipation_rate + row.power_input + row.boundary_power;
    row.numerical_broken       = row.viscous - row.physical_broken;
    const double from_pressure = row.compressible ? row.compressible->pressure_dilatation : 0;
    row.numerical_total        = all + from_pressure - row.physical;
    row.numerical_total_broken = all + from_pressure - row.physical_broken;
    row.remainder              = all - row.viscous;
    for (const auto &[name, loss] : row.terms)
      row.remainder -= loss;
  }


  void
  check_term_name(const std::string &name, std::vector<std::string> others)
  {
    const std::string letters = "abcdefghijklmnopqrstuvwxyz", folded = fold(name);
    if (folded.size() != name.size() || folded.find_first_of(letters) != 0 ||
        folded.find_first_not_of(letters + "0123456789_") != std::string::npos)
      throw InputError(
        "The name of a term must be a letter and then letters, digits or underscores, but it is " +
        quote(name) + ".");

    for (const auto &list : {fixed_columns(true), split(other_columns, ' ')})
      others.insert(others.end(), list.begin(), list.end());
    for (const std::string &other : others)
      if (fold(other) == folded)
        throw InputError("The budget has a column " + quote(other) +
                         " already. Give the term another name.");
  }
} // namespace DGDissipation::internal
