#include "budget/host_record.h"

#include <boost/crc.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "base/collective.h"
#include "base/text.h"
#include "budget/budget_columns.h"
#include "budget/summary.h"
#include "files/file.h"

namespace DGDissipation::internal
{
  namespace
  {
    const std::string state_format = "DGDissipation budget 1\n";

    std::string
    checksum_line(const std::string &text)
    {
      boost::crc_32_type checksum;
      checksum.process_bytes(text.data(), text.size());
      return std::to_string(checksum.checksum()) + "\n";
    }

    /// dK/dt in row @p i, from the parabola through the three nearest rows, or a line if there are
    /// two.
    double
    energy_slope(const std::vector<BudgetRow> &rows, const std::size_t i)
    {
      if (rows.size() == 1)
        return std::numeric_limits<double>::quiet_NaN();
      const auto secant = [&](const std::size_t j) {
        return (rows[j + 1].kinetic_energy - rows[j].kinetic_energy) /
               (rows[j + 1].time - rows[j].time);
      };
      if (rows.size() == 2)
        return secant(0);
      return secant(0) + (secant(1) - secant(0)) *
                           ((rows[i].time - rows[0].time) + (rows[i].time - rows[1].time)) /
                           (rows[2].time - rows[0].time);
    }

    /// A number as the tables hold it.
    double
    as_stored(const double number)
    {
      return CsvTable::parse("x\n" + CsvTable{{}, {{number}}}.lines()).rows[0][0];
    }

    std::vector<double>
    signature_of(const ProfileGrid &grid)
    {
      std::vector<double> numbers{grid.viscosity};
      for (const ProfileGrid::Point &point : grid.points)
        numbers.insert(numbers.end(), {point.x[0], point.x[1], point.x[2]});
      return numbers;
    }
  } // namespace


  HostRecord::HostRecord(const std::string &directory,
                         const bool         is_compressible,
                         const MPI_Comm     communicator)
    : is_compressible(is_compressible)
    , communicator(communicator)
    , folder(directory, communicator)
    , rows{fixed_columns(is_compressible)}
  {
    if (directory.empty())
      throw InputError("The name of the budget's directory is empty.");
  }


  void
  HostRecord::declare_term(const std::optional<std::string> &name, const bool has_place)
  {
    if (!rows.rows.empty() || !shells.rows.empty())
      throw InputError("The budget has results already. Add all terms and forces before the first "
                       "record, and before load().");
    if (!name)
      {
        has_force = true;
        return;
      }
    check_term_name(*name, rows.names);
    rows.names.push_back(*name);
    if (has_place)
      placed_terms.push_back(*name);
  }


  void
  HostRecord::average_from(const double start_time)
  {
    wanted_start = start_time;
    if (record.statistics_start != start_time && has_averages())
      {
        record.averages = {};
        is_open = may_keep_files = false;
      }
    record.statistics_start = start_time;
  }


  bool
  HostRecord::is_new(const Series series, const double time)
  {
    if (!std::isfinite(time))
      throw InputError("The time of a record is not finite.");
    if (dealii::Utilities::MPI::max(time, communicator) !=
        dealii::Utilities::MPI::min(time, communicator))
      throw InputError("The time of a record differs between the ranks.");

    const CsvTable &table = series == Series::rows ? rows : shells;
    if (table.rows.empty() || as_stored(time) > table.rows.back()[0])
      return true;
    if (as_stored(time) == table.rows.back()[0] &&
        std::exchange(may_repeat[static_cast<int>(series)], false))
      return false;
    throw InputError("The times of the records must rise, but t = " + to_text(time) +
                     " follows t = " + to_text(table.rows.back()[0]) + ".");
  }


  void
  HostRecord::check_grid(const ProfileGrid &grid) const
  {
    if (!has_averages())
      return;
    const std::vector<double> now = signature_of(grid);
    bool is_same                  = now.size() == averaged_on.size() && now[0] == averaged_on[0] &&
                   record.averages.batches[0].sums.size() == grid.sample_size();
    for (std::size_t i = 1; i < now.size() && is_same; ++i)
      is_same = std::abs(now[i] - averaged_on[i]) <= 1e-9 * grid.lattice.axes[(i - 1) % 3].length();
    if (!is_same)
      throw InputError("The averages so far belong to another mesh, degree or viscosity, or differ "
                       "in the pressure. Call "
                       "average_from() with a new start time.");
  }


  void
  HostRecord::open_folder()
  {
    if (is_open)
      return;
    folder.claim();
    if (!may_keep_files || !folder.holds(ResultFolder::budgets, record.budgets) ||
        !folder.holds(ResultFolder::spectral_budgets, record.spectral_budgets) ||
        !folder.holds(ResultFolder::spectral_remainders, record.spectral_remainders))
      {
        folder.move_results_aside();
        record.write_tables(folder);
      }
    is_open = true;
  }


  void
  HostRecord::add_row(BudgetRow new_row, const bool has_rate)
  {
    open_folder();

    // Only the last three rows can change. The new one gets the digits that the others have.
    const std::size_t      n = n_rows() + 1, start = n - std::min<std::size_t>(n, 3);
    std::vector<BudgetRow> last;
    for (std::size_t i = start; i + 1 < n; ++i)
      last.push_back(row(i));
    new_row.time           = as_stored(new_row.time);
    new_row.kinetic_energy = as_stored(new_row.kinetic_energy);
    last.push_back(std::move(new_row));

    std::vector<std::size_t> estimated = estimated_rows;
    if (!has_rate)
      estimated.push_back(n - 1);
    for (const std::size_t i : estimated)
      last[i - start].dissipation_rate = 0 - energy_slope(last, i - start);

    const std::size_t first_changed = estimated.empty() ? n - 1 : estimated.front();
    CsvTable          changed{rows.names};
    std::size_t       n_kept = record.budgets.size();
    for (std::size_t i = first_changed; i < n; ++i)
      {
        close_budget(last[i - start]);
        changed.rows.emplace_back();
        for (const std::string &name : rows.names)
          changed.rows.back().push_back(entry_of(last[i - start], name));
        if (i + 1 < n)
          n_kept = record.budgets.rfind('\n', n_kept - 2) + 1;
      }
    const std::string lines = changed.lines();
    folder.append(ResultFolder::budgets,
                  record.budgets,
                  (n == 1 ? rows.header() : "") + lines,
                  record.budgets.size() - n_kept);

    changed = CsvTable::parse(rows.header() + lines);
    rows.rows.resize(first_changed);
    rows.rows.insert(rows.rows.end(), changed.rows.begin(), changed.rows.end());
    estimated_rows = n < 3 ? estimated : std::vector<std::size_t>(has_rate ? 0 : 1, n - 1);
    may_repeat[static_cast<int>(Series::rows)] = false;
  }


  void
  HostRecord::add_sample(const double               time,
                         const std::vector<double> &sample,
                         const ProfileGrid         &grid)
  {
    if (!has_averages())
      averaged_on = signature_of(grid);
    record.averages.add(time, sample);
  }


  void
  HostRecord::add_shells(const SpectralBudget &budget)
  {
    open_folder();
    budget.write(record, folder);
    const CsvTable added = CsvTable::parse(budget.shells.header() + budget.shells.lines());
    shells.names         = added.names;
    shells.rows.insert(shells.rows.end(), added.rows.begin(), added.rows.end());
    may_repeat[static_cast<int>(Series::shells)] = false;
  }


  BatchMeans
  HostRecord::averages() const
  {
    // The samples are the last rows.
    const std::vector<double> all    = all_dissipation(rows);
    auto                      next   = all.end() - record.averages.n_samples();
    BatchMeans                result = record.averages;
    for (BatchMeans::Batch &batch : result.batches)
      {
        batch.sums.push_back(std::accumulate(next, next + batch.n_samples, 0.));
        next += batch.n_samples;
      }
    return result;
  }


  bool
  HostRecord::have_walls_moved() const
  {
    const std::vector<double> power = rows.column("boundary_power");
    return std::any_of(power.end() - record.averages.n_samples(),
                       power.end(),
                       [](const double value) { return value != 0; });
  }


  void
  HostRecord::write_summary(const Verdict                   &of_rows,
                            const std::optional<Statistics> &statistics) const
  {
    // This happens at every row, and what it writes can be found again from save().
    internal::write_summary(folder, of_rows, statistics, shells, false);
  }


  Verdict
  HostRecord::verdict(const double viscosity) const
  {
    return compute_verdict(rows, shells, viscosity);
  }


  BudgetRow
  HostRecord::row(const std::size_t number) const
  {
    BudgetRow result;
    for (std::size_t i = 0; i < rows.names.size(); ++i)
      entry_of(result, rows.names[i]) = rows.rows[number][i];
    return result;
  }


  std::string
  HostRecord::describe_terms() const
  {
    std::vector<std::string> parts(rows.names.begin() + fixed_columns(false).size(),
                                   rows.names.end());
    for (std::string &name : parts)
      if (std::count(placed_terms.begin(), placed_terms.end(), name) > 0)
        name += " with a LossForm";
    if (has_force)
      parts.emplace_back("a force");
    return join(parts, ", ");
  }


  void
  HostRecord::save(const std::string &filename) const
  {
    run_on_root(communicator, [&] {
      JsonTree tree, estimated;
      record.store(tree);
      tree.put("terms", describe_terms());
      tree.put("averaged_on", to_hex(averaged_on));
      for (const std::size_t i : estimated_rows)
        estimated.push_back({"", JsonTree(std::to_string(i))});
      tree.put_child("estimated_rows", estimated);

      const std::string json = to_json(tree);
      create_folder(folder_of(filename));
      replace_file(filename, state_format + checksum_line(json) + json);
    });
  }


  void
  HostRecord::load(const std::string &filename)
  {
    std::string text;
    run_on_root(communicator, [&] {
      File file(filename, File::Mode::read);
      text = file.read(file.size());
    });
    text = broadcast(std::move(text), communicator);

    try
      {
        restore(text);
      }
    catch (const std::runtime_error &error)
      {
        throw InputError("Cannot load the budget from " + filename + ": " + error.what());
      }
    is_open        = false;
    may_keep_files = true;
    may_repeat     = {{true, true}};
    if (wanted_start)
      average_from(*wanted_start);
  }


  void
  HostRecord::restore(const std::string &text)
  {
    if (text.rfind(state_format, 0) != 0)
      throw InputError(
        "it is not a file that save() of this release, or of an earlier one, has written.");
    const std::string json = text.substr(text.find('\n', state_format.size()) + 1);
    if (text != state_format + checksum_line(json) + json)
      throw InputError("it is damaged: its checksum is wrong.");

    const JsonTree tree = parse_json(json);
    if (const auto terms = tree.get<std::string>("terms"); terms != describe_terms())
      throw InputError("it has the terms " + quote(terms) + ", but this budget has " +
                       quote(describe_terms()) + ".");

    BudgetRecord stored;
    stored.restore(tree);
    CsvTable stored_rows = CsvTable::parse(stored.budgets.empty() ? rows.header() : stored.budgets);
    const std::size_t n  = stored_rows.rows.size();
    bool              is_possible = stored.is_consistent() && stored_rows.names == rows.names &&
                       stored.averages.n_samples() <= n && stored.budgets.empty() == (n == 0) &&
                       (n == 0 || stored.budgets.back() == '\n');
    std::vector<std::size_t> estimated;
    for (const auto &[no_name, entry] : tree.get_child("estimated_rows"))
      {
        const auto i = entry.get_value<std::size_t>();
        is_possible =
          is_possible && i < n && i + 2 >= n && (estimated.empty() || i > estimated.back());
        estimated.push_back(i);
      }
    if (!is_possible)
      throw InputError("it is damaged: it holds impossible values.");

    averaged_on    = from_hex(tree.get<std::string>("averaged_on"));
    shells         = CsvTable::parse(stored.spectral_budgets);
    rows           = std::move(stored_rows);
    record         = std::move(stored);
    estimated_rows = std::move(estimated);
  }
} // namespace DGDissipation::internal
