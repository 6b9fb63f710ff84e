#include "recorder.h"

#include "base/errors.h"
#include "flow/flow_fields.h"
#include "io/output/checkpoint.h"
#include "io/output/field_output.h"
#include "io/output/provenance.h"
#include "io/output/spectral_budget.h"
#include "io/output/spectrum.h"
#include "io/output/time_series.h"
#include "io/output/verdict.h"
#include "io/text.h"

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
    if (record.statistics_start)
      grid.emplace(parameters);

    directory.replace(OutputDirectory::budgets, record.budgets);
    if (!parameters.output.spectrum_times.empty() || directory.has(OutputDirectory::spectra) ||
        last_time_in(record.spectra) >= 0)
      directory.replace(OutputDirectory::spectra, record.spectra);
    for (const auto &[file, text] :
         {std::pair(OutputDirectory::spectral_budgets, &record.spectral_budgets),
          std::pair(OutputDirectory::spectral_remainders, &record.spectral_remainders)})
      if (text->empty())
        directory.remove(file);
      else
        directory.replace(file, *text);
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
        const Stopwatch    stopwatch{timings.budget};
        const EnergyBudget budget = solver.compute_budget();
        if (!is_finite(budget))
          throw RunError("The energy budget is not finite at t = " + to_text(time(), 6) + ".");
        append(OutputDirectory::budgets, record.budgets, budget_line(budget));
      }
    if (grid && stop.row && is_regular_row(parameters.output, time()) &&
        !is_before(time(), *record.statistics_start) &&
        (record.averages.batches.empty() || is_before(record.averages.last_time, time())))
      {
        const Stopwatch stopwatch{timings.statistics};
        record.averages.add(time(), grid->average(solver.take_sample(), communicator));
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
  Recorder<dim>::write_spectra()
  {
    const Stopwatch stopwatch{timings.pictures};
    const Spectrum  spectrum = compute_spectrum(solver.get_state(), parameters, communicator);
    append(OutputDirectory::spectra, record.spectra, spectrum_lines(time(), spectrum));

    const std::vector<TermField> terms    = solver.compute_term_fields();
    const SpectralBudget         budget   = compute_spectral_budget(solver.get_state(),
                                                          solver.kinetic_energy(),
                                                          terms,
                                                          spectrum.shell_width,
                                                          parameters,
                                                          communicator);
    const bool                   is_first = record.spectral_budgets.empty();
    append(OutputDirectory::spectral_budgets,
           record.spectral_budgets,
           budget.shell_lines(time(), is_first));
    append(OutputDirectory::spectral_remainders,
           record.spectral_remainders,
           budget.remainder_line(time(), is_first));
  }


  template <int dim>
  void
  Recorder<dim>::append(const std::string &file,
                        std::string       &contents,
                        const std::string &lines) const
  {
    if (contents.empty())
      directory.replace(file, lines);
    else
      directory.append(file, lines);
    contents += lines;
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
  }


  template <int dim>
  std::optional<Statistics>
  Recorder<dim>::compute_statistics()
  {
    if (record.averages.batches.empty())
      return std::nullopt;

    FlowState mean_flow = solver.get_state();
    grid->spread_velocity(record.averages.means(), mean_flow);
    return Statistics(
      *grid,
      record.averages,
      grid->average(mean_flow, solver.numerical_dissipation_of(mean_flow), communicator));
  }


  template <int dim>
  std::string
  Recorder<dim>::conclude()
  {
    const std::optional<Statistics> statistics = compute_statistics();
    if (statistics)
      directory.replace(OutputDirectory::statistics, statistics->table());
    else
      directory.remove(OutputDirectory::statistics);

    const Verdict verdict(record, parameters.scheme.viscosity);
    directory.replace(OutputDirectory::summary,
                      summary_json(verdict, statistics ? &*statistics : nullptr));
    return summarize(parse_budgets(record.budgets)) + summarize(verdict) +
           (statistics ? summarize(*statistics) : "");
  }


  template class Recorder<2>;
  template class Recorder<3>;
} // namespace DGDissipation::internal
