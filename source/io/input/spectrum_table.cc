#include "io/input/spectrum_table.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/errors.h"
#include "base/text.h"
#include "io/input/number_table.h"

namespace DGDissipation::internal
{
  namespace
  {
    struct SpectrumColumns
    {
      std::size_t                wavenumber = 0, energy = 1;
      std::optional<std::size_t> time;
    };

    SpectrumColumns
    find_spectrum_columns(const NumberTable &table, const std::string &file)
    {
      for (const NumberTable::Row &line : table.headers)
        {
          const std::vector<std::string> &header = line.cells;
          const auto find = [&](const std::set<std::string> &names) -> std::optional<std::size_t> {
            for (std::size_t c = 0; c < header.size(); ++c)
              if (names.count(replace_all(replace_all(header[c], "_", ""), " ", "")) > 0)
                return c;
            return std::nullopt;
          };
          const auto k      = find({"k", "kappa", "\u03ba", "wavenumber", "wavenumberk"}),
                     energy = find({"e", "ek", "energy", "spectrum", "energyspectrum", "energye"});

          // A line with a value between the names and the rows is a row, and no title.
          if (const NumberTable::Row &below = table.headers.front();
              k && below.line > line.line && !below.numbers[*k] && below.numbers[*k == 0 ? 1 : 0])
            throw InputError(join({file,
                                   ", line ",
                                   std::to_string(below.line),
                                   ": expected a wave number, but found ",
                                   quote(below.cells[*k]),
                                   "."},
                                  ""));

          if (k && !energy && *k + 1 == header.size() && header.size() > 2)
            throw InputError(file + ": no column is named as E, and none follows that of k.");
          if (k)
            return {*k, energy.value_or(*k + 1 < header.size() ? *k + 1 : 0), find({"t", "time"})};
          if (energy && header.size() == 2)
            return {1 - *energy, *energy, std::nullopt};
        }
      return {};
    }
  } // namespace


  SpectrumTable::SpectrumTable(const std::string &bytes, const std::string &name)
  {
    const NumberTable     table(bytes, name);
    const SpectrumColumns columns = find_spectrum_columns(table, name);
    std::size_t           n_gaps  = 0;
    for (const NumberTable::Row &row : table.rows)
      {
        const auto refuse = [&](const std::string &cause) {
          throw InputError(join({name, ", line ", std::to_string(row.line), ": ", cause}, ""));
        };
        if (columns.time && row.numbers[*columns.time] != table.rows.back().numbers[*columns.time])
          continue;
        if (row.numbers[columns.wavenumber] && NumberTable::is_gap(row.cells[columns.energy]))
          {
            ++n_gaps;
            continue;
          }
        for (const std::size_t c : {columns.wavenumber, columns.energy})
          if (!row.numbers[c])
            refuse("expected a number in column " + std::to_string(c + 1) + ", but found " +
                   quote(row.cells[c]) + ".");
          else if (*row.numbers[c] < 0)
            refuse((c == columns.energy ? "the spectrum is negative: " :
                                          "the wave number is negative: ") +
                   row.cells[c] + ".");
        if (!wavenumbers.empty() && *row.numbers[columns.wavenumber] <= wavenumbers.back())
          refuse("the table is not sorted: k = " + row.cells[columns.wavenumber] + " follows " +
                 to_text(wavenumbers.back()) + ". The wave numbers must rise.");
        wavenumbers.push_back(*row.numbers[columns.wavenumber]);
        energies.push_back(*row.numbers[columns.energy]);
      }
    if (wavenumbers.size() < 2)
      throw InputError(name + " is empty or nearly so: a spectrum needs two rows with k and E.");

    summary = "k is column " + std::to_string(columns.wavenumber + 1) + ", from " +
              to_text(wavenumbers.front()) + " to " + to_text(wavenumbers.back()) +
              ", and E is column " + std::to_string(columns.energy + 1) +
              (columns.time ? ", at t = " + table.rows.back().cells[*columns.time] : "") +
              (n_gaps > 0 ? "; rows without a value: " + std::to_string(n_gaps) : "");
  }


  double
  SpectrumTable::operator()(const double k) const
  {
    if (k < wavenumbers.front())
      return energies.front() * std::pow(k / wavenumbers.front(), 4);

    // A table of shells has its last one with fewer digits.
    if (k >= wavenumbers.back())
      return k < wavenumbers.back() * (1 + 1e-5) ? energies.back() : 0;

    const std::size_t i =
      std::upper_bound(wavenumbers.begin(), wavenumbers.end(), k) - wavenumbers.begin();
    const double k0 = wavenumbers[i - 1], k1 = wavenumbers[i], e0 = energies[i - 1],
                 e1 = energies[i];
    if (k0 == 0 || e0 == 0 || e1 == 0)
      return e0 + (e1 - e0) * (k - k0) / (k1 - k0);
    return e0 * std::pow(e1 / e0, std::log(k / k0) / std::log(k1 / k0));
  }
} // namespace DGDissipation::internal
