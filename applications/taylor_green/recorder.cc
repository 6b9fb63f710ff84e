#include "recorder.h"

#include "budget/summary.h"
#include "flow/flow_fields.h"
#include "io/output/checkpoint.h"
#include "io/output/field_output.h"
#include "io/output/time_series.h"
#include "run/provenance.h"
#include "run/spectrum.h"

namespace DGDissipation::internal
{
  template <int dim>
  Recorder<dim>::Recorder(const Parameters      &parameters,
                          RunRecord              start,
                          FlowSolver<dim>       &solver,
                          const OutputDirectory &directory,
                          Timings               &timings,
                          MPI_Comm               communicator)
    : parameters(parameters)
    , record(std::move(start))
    , solver(solver)
    , directory(directory)
    , timings(timings)
    , communicator(communicator)
  {
    record.write_tables(directory);
    for (const char *const file : OutputDirectory::histories)
      directory.replace(file, record.histories.count(file) > 0 ? record.histories.at(file) : "");
    if (parameters.output.has_spectra() || directory.has(OutputDirectory::spectra) ||
        last_time_in(record.spectra) >= 0)
      directory.replace(OutputDirectory::spectra, record.spectra);
    if (!record.field_times.empty() || directory.has(OutputDirectory::field_index))
      directory.replace(OutputDirectory::field_index, field_index(record.field_times));
    if (solver.history().n_steps > 0 || directory.has(OutputDirectory::summary))
      conclude();

    // Last, so that it never describes the results of other entries.
    directory.replace(OutputDirectory::parameters, describe_run(parameters, record));
  }


  template <int dim>
  void
  Recorder<dim>::write_results(const Stop &stop)
  {
    if (stop.row && is_before(last_time_in(record.budgets), time()))
      {
        const Stopwatch stopwatch{timings.budget};
        directory.append(
          OutputDirectory::budgets, record.budgets, budget_line(solver.compute_budget()));
        if (has_histories(parameters))
          write_histories();
      }
    if (record.statistics_start && stop.row && is_regular_row(parameters.output, time()) &&
        !is_before(time(), *record.statistics_start) &&
        (record.averages.batches.empty() || is_before(record.averages.last_time, time())))
      {
        const Stopwatch stopwatch{timings.statistics};
        record.averages.add(time(), solver.take_sample());
      }
    if (stop.spectrum && is_before(last_time_in(record.spectra), time()))
      write_spectra();
    if (stop.fields && (record.field_times.empty() || is_before(record.field_times.back(), time())))
      {
        const Stopwatch stopwatch{timings.pictures};
        record.field_times.push_back(time());
        write_fields(*solver.compute_fields(), record.field_times, directory);
      }
  }


  template <int dim>
  void
  Recorder<dim>::write_histories()
  {
    for (const auto &[file, row] : history_rows(parameters, time(), solver.measure()))
      {
        std::string &contents = record.histories[file];
        directory.append(file, contents, (contents.empty() ? row.header() : "") + row.lines());
      }
  }

  template <int dim>
  void
  Recorder<dim>::write_spectra()
  {
    const Stopwatch stopwatch{timings.pictures};
    const Spectrum  spectrum = compute_spectrum(solver.get_state(), parameters, communicator);
    directory.append(OutputDirectory::spectra,
                     record.spectra,
                     spectrum_lines(time(), spectrum.shell_width, spectrum.energy));
    solver.compute_shells(spectrum.shell_width).write(record, directory);
  }


  template <int dim>
  void
  Recorder<dim>::save()
  {
    const Stopwatch stopwatch{timings.checkpoints};
    directory.confirm_claim();
    write_checkpoint(
      directory.path(OutputDirectory::checkpoint), record, solver.get_state(), communicator);
    if (!record.averages.batches.empty())
      conclude();
    pause_end = wall_time() + 10 * (wall_time() - stopwatch.start);
  }


  template <int dim>
  bool
  Recorder<dim>::is_saving_too_often() const
  {
    constexpr std::size_t many_bytes = 1 << 19;
    std::size_t           size =
      record.budgets.size() + record.spectra.size() + record.spectral_budgets.size();
    for (const auto &[file, contents] : record.histories)
      size += contents.size();
    return size > many_bytes &&
           dealii::Utilities::MPI::min(wall_time() < pause_end ? 1 : 0, communicator) == 1;
  }


  template <int dim>
  Conclusion
  Recorder<dim>::conclude()
  {
    std::optional<Statistics> statistics;
    if (!record.averages.batches.empty())
      statistics.emplace(solver.compute_statistics(record.averages)).stations = parameters.stations;

    const CsvTable rows   = CsvTable::parse(record.budgets),
                   shells = CsvTable::parse(record.spectral_budgets);
    Verdict verdict       = compute_verdict(rows, shells, parameters.scheme.viscosity);
    // The stages have integrated the dissipation, however few the rows are.
    const FlowHistory &past       = solver.history();
    const double       dissipated = past.dissipated_energy + past.input_energy,
                 loss             = past.time_stepping_loss(solver.kinetic_energy()),
                 noise            = 1e-13 * static_cast<double>(past.n_steps) *
                         (past.initial_energy + std::abs(past.input_energy));
    if (std::max(dissipated, std::abs(loss)) > 100 * noise)
      verdict.time_stepping_share = loss / std::max(dissipated, 100 * noise);

    write_summary(directory, verdict, statistics, shells, true);
    return {summarize(rows, verdict) + (statistics ? summarize(*statistics) : ""),
            find_warnings(parameters, verdict, statistics)};
  }


  template class Recorder<2>;
  template class Recorder<3>;
} // namespace DGDissipation::internal
