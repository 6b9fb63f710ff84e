#include "io/output/checkpoint_header.h"

// Keeps Boost 1.73 to 1.75 from printing a note about their own use of boost::bind.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/algorithm/hex.hpp>
#include <boost/property_tree/json_parser.hpp>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <sstream>
#include <string_view>

#include "base/errors.h"
#include "io/output/time_series.h"
#include "io/text.h"

namespace DGDissipation::internal
{
  using boost::property_tree::ptree;

  namespace
  {
    /// Boost's parser recurses once per level, without a limit.
    bool
    is_nested_deeply(const std::string_view json)
    {
      int  depth     = 0;
      bool is_quoted = false;
      for (std::size_t i = 0; i < json.size(); ++i)
        if (json[i] == '"')
          is_quoted = !is_quoted;
        else if (is_quoted)
          i += json[i] == '\\';
        else if (json[i] == ']' || json[i] == '}')
          --depth;
        else if ((json[i] == '[' || json[i] == '{') && ++depth > 16)
          return true;
      return false;
    }

    ptree
    to_tree(const Entries &entries)
    {
      ptree tree;
      for (const auto &[name, value] : entries)
        tree.push_back({name, ptree(value)});
      return tree;
    }

    Entries
    to_entries(const ptree &tree)
    {
      Entries entries;
      for (const auto &[name, value] : tree)
        entries[name] = value.data();
      return entries;
    }

    /// The sums are the hexadecimal bytes of doubles, which are exact and quick to read.
    ptree
    to_tree(const double start, const BatchMeans &averages)
    {
      ptree tree, batches;
      for (const BatchMeans::Batch &batch : averages.batches)
        {
          ptree entry;
          entry.put("samples", batch.n_samples);
          entry.put(
            "sums",
            boost::algorithm::hex(std::string(reinterpret_cast<const char *>(batch.sums.data()),
                                              batch.sums.size() * sizeof(double))));
          batches.push_back({"", entry});
        }
      tree.put("start", to_text(start));
      tree.put("first_time", to_text(averages.first_time));
      tree.put("last_time", to_text(averages.last_time));
      tree.put_child("batches", batches);
      return tree;
    }

    BatchMeans
    to_averages(const ptree &tree)
    {
      BatchMeans averages{tree.get<double>("first_time"), tree.get<double>("last_time"), {}};
      for (const auto &[no_name, entry] : tree.get_child("batches"))
        {
          const std::string bytes = boost::algorithm::unhex(entry.get<std::string>("sums"));
          if (bytes.empty() || bytes.size() % sizeof(double) != 0)
            throw boost::algorithm::not_enough_input();
          averages.batches.push_back({entry.get<std::uint64_t>("samples"),
                                      std::vector<double>(bytes.size() / sizeof(double))});
          std::memcpy(averages.batches.back().sums.data(), bytes.data(), bytes.size());
        }
      return averages;
    }

    CheckpointHeader
    parse_header(const std::string &json)
    {
      ptree              tree;
      std::istringstream stream(json);
      read_json(stream, tree);

      CheckpointHeader header;
      header.history.time              = tree.get<double>("time");
      header.history.n_steps           = tree.get<std::uint64_t>("steps");
      header.history.n_stages          = tree.get<std::uint64_t>("stages");
      header.history.initial_energy    = tree.get<double>("initial_energy");
      header.history.dissipated_energy = tree.get<double>("dissipated_energy");
      header.n_cells                   = tree.get<std::uint64_t>("cells");
      header.values_per_cell           = tree.get<unsigned int>("values_per_cell");
      header.velocity_checksum         = tree.get<std::uint64_t>("velocity_checksum");
      header.record.budgets            = tree.get<std::string>("budgets");
      header.record.spectra            = tree.get<std::string>("spectra");
      header.record.parameters         = to_entries(tree.get_child("parameters"));
      for (const auto &[no_name, time] : tree.get_child("field_times"))
        header.record.field_times.push_back(time.get_value<double>());

      if (const auto adjustable = tree.get_child_optional("adjustable"))
        header.record.adjustable = to_entries(*adjustable);
      if (const auto changes = tree.get_child_optional("changes"))
        for (const auto &[no_name, change] : *changes)
          header.record.changes.push_back(change.data());
      header.record.spectral_budgets    = tree.get("spectral_budgets", "");
      header.record.spectral_remainders = tree.get("spectral_remainders", "");
      if (const auto statistics = tree.get_child_optional("statistics"))
        {
          header.record.statistics_start = statistics->get<double>("start");
          header.record.averages         = to_averages(*statistics);
        }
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
      const auto has_shell_columns = [](const CsvRow &row) {
        const auto names = {
          "time", "wavenumber", "molecular", "numerical", "convective", "stabilization"};
        return std::all_of(names.begin(), names.end(), [&](const char *name) {
          return row.count(name) > 0 && std::isfinite(row.at(name));
        });
      };
      const std::vector<CsvRow> shells = parse_rows(record.spectral_budgets);
      return std::all_of(shells.begin(), shells.end(), has_shell_columns) &&
             record.averages.is_consistent() && is_reached(record.averages.last_time) &&
             header.n_cells > 0 && header.values_per_cell > 0 && std::isfinite(history.time) &&
             std::isfinite(history.initial_energy) && std::isfinite(history.dissipated_energy) &&
             history.initial_energy >= 0 && is_reached(last_time_in(record.budgets)) &&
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
      if (const std::string &old = (before.count(name) > 0 ? before : defaults).at(name);
          old != value)
        differences.push_back(name + " was " + quote(old) + " and is now " + quote(value));
    for (const auto &[name, value] : before)
      if (now.count(name) == 0)
        differences.push_back(quote(name) + " was " + quote(value) +
                              " and is unknown to this program");
    return differences;
  }


  std::string
  to_json(const CheckpointHeader &header)
  {
    ptree changes, field_times;
    for (const auto &change : header.record.changes)
      changes.push_back({"", ptree(change)});
    for (const double time : header.record.field_times)
      field_times.push_back({"", ptree(to_text(time))});

    ptree tree;
    tree.put("time", to_text(header.history.time));
    tree.put("steps", header.history.n_steps);
    tree.put("stages", header.history.n_stages);
    tree.put("initial_energy", to_text(header.history.initial_energy));
    tree.put("dissipated_energy", to_text(header.history.dissipated_energy));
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
    tree.put("budgets", header.record.budgets);
    tree.put("spectra", header.record.spectra);
    tree.put("spectral_budgets", header.record.spectral_budgets);
    tree.put("spectral_remainders", header.record.spectral_remainders);
    if (const auto start = header.record.statistics_start)
      tree.put_child("statistics", to_tree(*start, header.record.averages));
    if (header.record.origin)
      tree.put("origin", *header.record.origin);

    std::ostringstream json;
    write_json(json, tree);
    return json.str();
  }


  CheckpointHeader
  header_from_json(const std::string &json)
  {
    if (is_nested_deeply(json))
      throw InputError("it is damaged: its header is nested too deeply.");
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
    catch (const boost::algorithm::hex_decode_error &)
      {
        throw InputError("it is damaged: its statistics are unreadable.");
      }
  }
} // namespace DGDissipation::internal
