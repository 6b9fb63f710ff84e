#include "io/output/checkpoint_header.h"

#include <algorithm>
#include <cmath>

#include "base/errors.h"
#include "base/text.h"
#include "files/csv_table.h"
#include "io/output/output_directory.h"
#include "io/output/time_series.h"

namespace DGDissipation::internal
{


  namespace
  {
    JsonTree
    to_tree(const Entries &entries)
    {
      JsonTree tree;
      for (const auto &[name, value] : entries)
        tree.push_back({name, JsonTree(value)});
      return tree;
    }

    Entries
    to_entries(const JsonTree &tree)
    {
      Entries entries;
      for (const auto &[name, value] : tree)
        entries[name] = value.data();
      return entries;
    }

    double
    input_by_rows(const std::string &budgets)
    {
      const CsvTable            rows = CsvTable::parse(budgets);
      const std::vector<double> time = rows.column("time"), power = rows.column("power_input");
      double                    sum = 0;
      for (std::size_t i = 1; i < time.size(); ++i)
        sum += (time[i] - time[i - 1]) * (power[i] + power[i - 1]) / 2;
      return sum;
    }

    CheckpointHeader
    parse_header(const std::string &json)
    {
      const JsonTree tree = parse_json(json);

      CheckpointHeader header;
      header.history.time              = tree.get<double>("time");
      header.history.n_steps           = tree.get<std::uint64_t>("steps");
      header.history.n_stages          = tree.get<std::uint64_t>("stages");
      header.history.initial_energy    = tree.get<double>("initial_energy");
      header.history.dissipated_energy = tree.get<double>("dissipated_energy");
      header.n_cells                   = tree.get<std::uint64_t>("cells");
      header.values_per_cell           = tree.get<unsigned int>("values_per_cell");
      header.velocity_checksum         = tree.get<std::uint64_t>("velocity_checksum");
      header.record.restore(tree);
      header.record.spectra    = tree.get<std::string>("spectra");
      header.record.parameters = to_entries(tree.get_child("parameters"));
      for (const auto &[no_name, time] : tree.get_child("field_times"))
        header.record.field_times.push_back(time.get_value<double>());

      header.history.input_energy = tree.count("input_energy") > 0 ?
                                      tree.get<double>("input_energy") :
                                      input_by_rows(header.record.budgets);
      if (const auto control = tree.get_child_optional("step_control"))
        {
          header.history.n_repeated_steps = control->get<std::uint64_t>("repeated_steps");
          header.history.step_memory      = {control->get<double>("accurate_step"),
                                             control->get<double>("reach")};
          for (std::size_t i = 0; i < header.history.step_memory.limits.size(); ++i)
            header.history.step_memory.limits[i] = control->get("limits." + std::to_string(i), 0.);
        }
      if (const auto adjustable = tree.get_child_optional("adjustable"))
        header.record.adjustable = to_entries(*adjustable);
      if (const auto changes = tree.get_child_optional("changes"))
        for (const auto &[no_name, change] : *changes)
          header.record.changes.push_back(change.data());
      if (const auto histories = tree.get_child_optional("histories"))
        header.record.histories = to_entries(*histories);
      if (tree.count("origin") > 0)
        header.record.origin = tree.get<std::uint64_t>("origin");
      return header;
    }

    bool
    could_be_from_a_run(const CheckpointHeader &header)
    {
      const FlowHistory &history = header.history;
      const RunRecord   &record  = header.record;

      // The tables hold 16 digits.
      const auto is_reached = [&](const double time) {
        return 0 <= time && time * (1 - 1e-12) <= history.time;
      };
      const auto is_one_line = [](const std::string &text) {
        return std::none_of(text.begin(), text.end(), [](unsigned char c) { return c < ' '; });
      };
      const auto is_history = [&](const auto &table) {
        const auto &names = OutputDirectory::histories;
        return std::count(names.begin(), names.end(), table.first) == 1 &&
               !CsvTable::parse(table.second).rows.empty() &&
               is_reached(last_time_in(table.second));
      };
      return record.is_consistent() &&
             std::all_of(record.histories.begin(), record.histories.end(), is_history) &&
             is_reached(record.averages.first_time) && is_reached(record.averages.last_time) &&
             header.n_cells > 0 && header.values_per_cell > 0 && std::isfinite(history.time) &&
             std::isfinite(history.initial_energy) &&
             std::isfinite(history.dissipated_energy + history.input_energy) &&
             history.initial_energy >= 0 && history.step_memory.accurate_step >= 0 &&
             history.step_memory.reach >= 1 &&
             std::all_of(history.step_memory.limits.begin(),
                         history.step_memory.limits.end(),
                         [](const double limit) { return limit == 0 || limit >= 1; }) &&
             is_reached(last_time_in(record.budgets)) &&
             is_reached(std::max(0., last_time_in(record.spectra))) &&
             std::is_sorted(record.field_times.begin(), record.field_times.end()) &&
             std::all_of(record.field_times.begin(), record.field_times.end(), is_reached) &&
             std::all_of(record.changes.begin(), record.changes.end(), is_one_line);
    }
  } // namespace


  std::vector<std::string>
  describe_differences(const Entries &before, const Entries &now, const Entries &defaults)
  {
    std::vector<std::string> differences;
    for (const auto &[name, value] : now)
      if (before.count(name) == 0 && defaults.count(name) == 0)
        differences.push_back(name + " was not set and is now " + quote(value));
      else if (const std::string &old = (before.count(name) > 0 ? before : defaults).at(name);
               old != value)
        differences.push_back(name + " was " + quote(old) + " and is now " + quote(value));
    for (const auto &[name, value] : before)
      if (now.count(name) == 0)
        differences.push_back(quote(name) + " was " + quote(value) +
                              (name.rfind("Boundaries/", 0) == 0 ?
                                 " and is now not set" :
                                 " and is unknown to this program"));
    return differences;
  }


  std::string
  to_json(const CheckpointHeader &header)
  {
    JsonTree changes, field_times;
    for (const auto &change : header.record.changes)
      changes.push_back({"", JsonTree(change)});
    for (const double time : header.record.field_times)
      field_times.push_back({"", JsonTree(to_text(time))});

    JsonTree tree;
    tree.put("time", to_text(header.history.time));
    tree.put("steps", header.history.n_steps);
    tree.put("stages", header.history.n_stages);
    tree.put("initial_energy", to_text(header.history.initial_energy));
    tree.put("dissipated_energy", to_text(header.history.dissipated_energy));
    tree.put("input_energy", to_text(header.history.input_energy));
    tree.put("step_control.repeated_steps", header.history.n_repeated_steps);
    tree.put("step_control.accurate_step", to_text(header.history.step_memory.accurate_step));
    tree.put("step_control.reach", to_text(header.history.step_memory.reach));
    for (std::size_t i = 0; i < header.history.step_memory.limits.size(); ++i)
      tree.put("step_control.limits." + std::to_string(i),
               to_text(header.history.step_memory.limits[i]));
    tree.put("cells", header.n_cells);
    tree.put("values_per_cell", header.values_per_cell);
    tree.put("layout",
             "little-endian float64; the velocity at the Gauss points, by cell, then by "
             "component, then with x running fastest");
    tree.put("velocity_checksum", header.velocity_checksum);
    tree.put_child("parameters", to_tree(header.record.parameters));
    tree.put_child("adjustable", to_tree(header.record.adjustable));
    tree.put_child("changes", changes);
    tree.put_child("field_times", field_times);
    header.record.store(tree);
    tree.put("spectra", header.record.spectra);
    if (!header.record.histories.empty())
      tree.put_child("histories", to_tree(header.record.histories));
    if (header.record.origin)
      tree.put("origin", *header.record.origin);

    return to_json(tree);
  }


  CheckpointHeader
  header_from_json(const std::string &json)
  {
    try
      {
        CheckpointHeader header = parse_header(json);

        // This refuses a table that a run could not continue.
        with_all_columns(header.record.budgets);
        if (!could_be_from_a_run(header))
          throw InputError("it is damaged: its header holds impossible values.");
        return header;
      }
    catch (const boost::property_tree::ptree_error &error)
      {
        throw InputError("it is damaged: its header is unreadable: " + quote(error.what()) + ".");
      }
  }
} // namespace DGDissipation::internal
