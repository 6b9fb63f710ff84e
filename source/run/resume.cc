#include "run/resume.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <sstream>
#include <vector>

#include "base/errors.h"
#include "base/text.h"
#include "files/file.h"
#include "io/output/time_series.h"
#include "run/provenance.h"
#include "run/schedule.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// How a table in the directory compares with its text in the checkpoint, from best to worst.
    enum class Agreement
    {
      contained,
      longer,
      different
    };

    Agreement
    compare_tables(const std::string &stored, const std::string &recorded)
    {
      if (recorded.compare(0, stored.size(), stored) == 0)
        return Agreement::contained;
      return stored.compare(0, recorded.size(), recorded) == 0 ? Agreement::longer :
                                                                 Agreement::different;
    }

    /// The times of the snapshots that a .pvd file lists, by their number.
    std::map<std::size_t, double>
    listed_snapshots(const std::string &pvd)
    {
      const auto attribute = [](const std::string &line, const std::string &name) {
        const auto place = line.find(" " + name + "=\"");
        if (place == std::string::npos)
          return std::string();
        const auto start = place + name.size() + 3;
        return line.substr(start, line.find('"', start) - start);
      };

      std::map<std::size_t, double> times;
      std::istringstream            lines(pvd);
      for (std::string line; std::getline(lines, line);)
        if (const auto number = OutputDirectory::snapshot_number(attribute(line, "file")))
          times[*number] = std::strtod(attribute(line, "timestep").c_str(), nullptr);
      return times;
    }

    /// A checkpoint without them leaves it to effective_parameters.prm. Empty if that fails too.
    Entries
    earlier_adjustable_entries(const RunRecord       &record,
                               const OutputDirectory &directory,
                               MPI_Comm               communicator)
    {
      if (!record.adjustable.empty())
        return record.adjustable;
      try
        {
          return adjustable_entries(
            read_parameters(directory.path(OutputDirectory::parameters), {}, communicator));
        }
      catch (const InputError &)
        {
          return {};
        }
    }

    OutputDirectory::Plan
    plan_to_keep(const std::vector<std::string> &files,
                 const RunRecord                &record,
                 const bool                      entries_change,
                 const OutputDirectory          &directory)
    {
      // An earlier resume may have added columns to the file.
      const std::string budgets = contents_or_nothing(directory.path(OutputDirectory::budgets));
      const Agreement   rows    = std::min(compare_tables(budgets, record.budgets),
                                      compare_tables(budgets, with_all_columns(record.budgets)));
      const auto        compare = [&](const char *file, const std::string &recorded) {
        return compare_tables(contents_or_nothing(directory.path(file)), recorded);
      };
      Agreement others =
        std::max({compare(OutputDirectory::spectra, record.spectra),
                  compare(OutputDirectory::spectral_budgets, record.spectral_budgets),
                  compare(OutputDirectory::spectral_remainders, record.spectral_remainders)});
      for (const char *const file : OutputDirectory::histories)
        others = std::max(
          others, compare(file, record.histories.count(file) > 0 ? record.histories.at(file) : ""));

      const auto listed =
        listed_snapshots(contents_or_nothing(directory.path(OutputDirectory::field_index)));
      const auto is_recorded = [&](const std::size_t number) {
        if (rows == Agreement::different || number >= record.field_times.size())
          return false;
        const auto   entry = listed.find(number);
        const double time  = record.field_times[number];
        return entry == listed.end() || std::abs(entry->second - time) <= 1e-9 * time;
      };

      using Action = OutputDirectory::Action;
      OutputDirectory::Plan plan;
      bool                  is_needed =
        entries_change || rows != Agreement::contained || others != Agreement::contained;
      for (const auto &file : files)
        if (const auto number = OutputDirectory::snapshot_number(file))
          {
            plan.emplace_back(file, is_recorded(*number) ? Action::link : Action::move);
            is_needed = is_needed || !is_recorded(*number);
          }
        else if (file != OutputDirectory::checkpoint)
          plan.emplace_back(file, OutputDirectory::is_plot(file) ? Action::move : Action::copy);
        else if (entries_change && rows != Agreement::different)
          plan.emplace_back(file, Action::copy);

      return is_needed ? plan : OutputDirectory::Plan();
    }

    /// Another start time resets the statistics.
    void
    carry_statistics_over(RunRecord         &record,
                          const double       time,
                          const Parameters  &parameters,
                          const ProfileGrid *profiles)
    {
      const std::optional<double> start = parameters.statistics_start;
      if (start != record.statistics_start)
        {
          if (start && is_before(*start, time))
            throw InputError(
              "Cannot resume: Statistics/Start time was " +
              (record.statistics_start ? to_text(*record.statistics_start) : "none") +
              " and is now " + to_text(*start) +
              ", before the checkpoint. New statistics can start at t = " + to_text(time) +
              " or later.");
          record.statistics_start = start;
          record.averages         = {};
        }
      if (record.averages.batches.empty())
        return;

      // An earlier release had fewer terms, and those are last.
      const ProfileGrid &grid = *profiles;
      const std::size_t  size = record.averages.batches[0].sums.size();
      if (size < grid.offset(Profile::terms) || size > grid.sample_size() ||
          (grid.sample_size() - size) % grid.points.size() != 0)
        throw InputError(
          "Cannot resume: the statistics in the checkpoint are not those of its mesh.");
      for (BatchMeans::Batch &batch : record.averages.batches)
        batch.sums.resize(grid.sample_size());
    }
  } // namespace


  Resumption
  prepare_resumption(const CheckpointHeader &checkpoint,
                     const Parameters       &parameters,
                     const ProfileGrid      *profiles,
                     const OutputDirectory  &directory,
                     MPI_Comm                communicator)
  {
    RunRecord record  = checkpoint.record;
    record.budgets    = with_all_columns(record.budgets);
    record.adjustable = adjustable_entries(parameters);
    carry_statistics_over(record, checkpoint.history.time, parameters, profiles);

    std::vector<std::string> changes;
    if (const Entries earlier =
          earlier_adjustable_entries(checkpoint.record, directory, communicator);
        !earlier.empty())
      changes = describe_differences(earlier, record.adjustable, default_entries(parameters));
    if (!changes.empty() && checkpoint.history.n_steps > 0)
      record.changes.push_back("at t = " + to_text(checkpoint.history.time) + ": " +
                               join(changes, "; ") + ".");

    return {record, directory.set_aside([&](const std::vector<std::string> &files) {
              return plan_to_keep(files, checkpoint.record, !changes.empty(), directory);
            })};
  }
} // namespace DGDissipation::internal
