#include "simulation.h"

#include <algorithm>
#include <cmath>

#include "base/errors.h"
#include "base/text.h"
#include "budget/grid_lines.h"
#include "budget/spectral_budget.h"
#include "console.h"
#include "flow/flow_solver.h"
#include "grid/mesh_size.h"
#include "io/input/run_length.h"
#include "io/output/checkpoint.h"
#include "io/output/field_output.h"
#include "io/output/output_directory.h"
#include "io/output/time_series.h"
#include "recorder.h"

#include "run/provenance.h"
#include "run/resume.h"
#include "run/schedule.h"
#include "run/spectrum.h"
#include "start.h"
#include "summary.h"
#include "system/memory.h"
#include "system/stop_request.h"

namespace DGDissipation::internal
{
  namespace
  {
    constexpr double bytes_per_row = 3500, bytes_per_column = 200;

    /// Every rank holds all batches, and a checkpoint copies them several times as text.
    constexpr double bytes_per_average = 100;

    /// The parameters, once it is clear that the solver and the output fit into memory.
    template <int dim>
    const Parameters &
    affordable_settings(const Parameters &parameters, MPI_Comm communicator)
    {
      const double n_points = estimate_n_cells<dim>(parameters.mesh, communicator) *
                              std::pow(parameters.scheme.velocity_degree() + 1, dim);

      const unsigned int n_ranks = dealii::Utilities::MPI::n_mpi_processes(communicator);
      const unsigned int rank    = dealii::Utilities::MPI::this_mpi_process(communicator);

      // The kinds of output take turns.
      double output = 0;
      if (parameters.output.has_spectra() ||
          !(parameters.initial_spectrum + parameters.spectrum_file).empty())
        output = std::max(spectrum_memory(parameters, rank, n_ranks),
                          n_points * spectral_budget_bytes_per_point / n_ranks);
      if (parameters.output.field_interval > 0)
        output = std::max(output, n_points * field_output_bytes_per_point / n_ranks);
      // A sample has the lifted flux twice, in deal.II's vectors and in its own. On curved cells
      // the library stores their geometry.
      if (parameters.statistics_start)
        output = std::max(output,
                          n_points * (parameters.mesh.is_box() ? 2 * dim : 160) * dim *
                            sizeof(double) / n_ranks);
      // Every rank keeps the text of the rows, and a checkpoint or the verdict copies it.
      const double n_measured = 4. * (parameters.probes.size() + parameters.mesh.boundaries.size());
      const double rows       = parameters.end_time / parameters.output.row_interval *
                          (bytes_per_row + n_measured * bytes_per_column);
      require_memory(FlowSolver<dim>::estimate_memory(parameters, n_ranks) / n_ranks + output +
                       rows,
                     communicator);
      return parameters;
    }


    template <int dim>
    class Simulation
    {
    public:
      Simulation(const Parameters &parameters, Console &console, MPI_Comm communicator)
        : parameters(parameters)
        , console(console)
        , communicator(communicator)
        , identity(identify(affordable_settings<dim>(parameters, communicator), communicator))
        , solver(parameters, communicator)
        , directory(parameters.output.directory, communicator)
      {
        if (identify(parameters, communicator) != identity)
          throw InputError("The mesh file " + parameters.mesh.file + " changed while it was read.");

        solver.check_boundaries(parameters.end_time);
        if (parameters.statistics_start)
          {
            const ProfileGrid &grid = solver.profile_grid();
            cut_at_stations(grid, {}, parameters.stations);
            require_memory(bytes_per_average * BatchMeans::max_batches * grid.sample_size(),
                           communicator);
          }

        const unsigned int n_ranks = dealii::Utilities::MPI::n_mpi_processes(communicator);
        console.print(describe_case(parameters) + "\n" + std::to_string(solver.n_unknowns()) +
                      " velocity unknowns on " + std::to_string(n_ranks) +
                      (n_ranks == 1 ? " rank" : " ranks"));
        console.warn(solver.warnings());
      }

      void
      run(const bool resume)
      {
        // A run that is about to end may still write a checkpoint.
        if (resume && directory.has("."))
          directory.claim();
        const bool    goes_on = resume && directory.has(OutputDirectory::checkpoint);
        Recorder<dim> recorder(parameters,
                               goes_on ? start_from_checkpoint() : start_from_zero(resume),
                               solver,
                               directory,
                               timings,
                               communicator);
        timings.setup = wall_time();

        const std::string interruption = advance(recorder);
        const std::string when         = " at t = " + to_text(time(), 6) + " after " +
                                 std::to_string(solver.history().n_steps) + " steps.";
        console.print(interruption.empty() ?
                        "\nFinished" + when :
                        "\nStopped by " + interruption + when +
                          " The checkpoint is written; continue with --resume.");
        const Conclusion conclusion = recorder.conclude();
        console.print(trim(conclusion.text));
        if (const std::uint64_t n = solver.history().n_repeated_steps; n > 0)
          console.print("Repeated steps      " + std::to_string(n));
        console.print(summarize(timings));
        console.print("Results             " + directory.path(OutputDirectory::budgets));
        console.warn(conclusion.warnings);
      }

    private:
      double
      time() const
      {
        return solver.history().time;
      }

      void
      refuse_endless_run()
      {
        const auto limit = solver.step_limit((parameters.end_time - time()) / 2);
        check_run_length(parameters, time(), limit.step, limit.is_stiff);
      }

      /// A force can make a run endless later. A few short steps, as at a jump of it, do not.
      void
      watch_step(const double step)
      {
        n_short_steps =
          parameters.end_time - time() > max_time_steps * step ? n_short_steps + 1 : 0;
        if (n_short_steps > 1000)
          check_run_length(parameters, time(), step, solver.step_limit().is_stiff);
      }


      RunRecord
      start_from_zero(const bool resume)
      {
        RunRecord record{
          {budget_header()}, identity, spectrum_header(), {}, adjustable_entries(parameters)};
        record.statistics_start = parameters.statistics_start;

        const Start start = set_start(solver, parameters, identity, communicator);
        record.origin     = start.checksum;
        refuse_endless_run();

        if (!start.summary.empty())
          console.print(start.summary);
        console.warn(start.warnings);
        if (parameters.scheme.holds_flow_rate && !parameters.bulk_velocity)
          console.warn(flow_rate_warnings(solver.mean_velocity(), solver.kinetic_energy()));
        if (resume)
          console.warn({"There is no checkpoint in " + parameters.output.directory +
                        ", so the run starts at t = 0."});

        directory.claim();
        if (const std::string folder = directory.move_results_aside(); !folder.empty())
          console.print("Earlier results were moved to " + folder);
        return record;
      }

      RunRecord
      start_from_checkpoint()
      {
        directory.claim();
        const CheckpointReader checkpoint(directory.path(OutputDirectory::checkpoint),
                                          communicator);
        checkpoint.check_parameters(identity, default_entries(parameters));

        FlowState state = solver.get_state();
        checkpoint.read_state(state);
        if (is_before(parameters.end_time, state.history.time))
          throw InputError(
            "Cannot resume: the checkpoint is at t = " + to_text(state.history.time) +
            ", after Time/End time = " + to_text(parameters.end_time) + ".");
        solver.set_state(state);
        refuse_endless_run();

        console.print("Resuming from the checkpoint at t = " + to_text(time(), 6));
        Resumption resumption =
          prepare_resumption(checkpoint.get_header(),
                             parameters,
                             parameters.statistics_start ? &solver.profile_grid() : nullptr,
                             directory,
                             communicator);
        if (!resumption.earlier_results.empty())
          console.print("Earlier results, which this run replaces, are kept in " +
                        resumption.earlier_results);
        resumption.record.parameters = identity;
        return resumption.record;
      }

      /// Returns what stopped the run early, if anything did.
      std::string
      advance(Recorder<dim> &recorder)
      {
        const auto stops = make_stops(parameters.output, parameters.end_time);
        auto       stop  = std::find_if(stops.begin(), stops.end(), [&](const Stop &candidate) {
          return !is_before(candidate.time, time());
        });
        console.start_progress(time(), parameters.end_time);

        while (stop != stops.end())
          {
            const double previous_time = time();
            const bool   takes_step    = is_before(time(), stop->time);
            if (takes_step)
              {
                const Stopwatch stopwatch{timings.stepping};
                solver.step_towards(stop->time);
                watch_step(time() - previous_time);
                console.show_progress(time());
              }
            if (!is_before(time(), stop->time))
              recorder.write_results(*stop++);

            // Each attempt takes at least one step, so that repeated resumes always get on.
            std::string interruption;
            if (takes_step && stop != stops.end())
              interruption = reason_to_stop(parameters.wall_time_limit, communicator);
            if (!interruption.empty() ||
                is_last_checkpoint(parameters.output, parameters.end_time, previous_time, time()) ||
                (is_checkpoint_due(parameters.output, parameters.end_time, previous_time, time()) &&
                 !recorder.is_saving_too_often()))
              recorder.save();
            if (!interruption.empty())
              return interruption;
          }
        return "";
      }

      const Parameters &parameters;
      Console          &console;
      MPI_Comm          communicator;
      const Entries     identity;
      FlowSolver<dim>   solver;
      OutputDirectory   directory;
      Timings           timings;
      unsigned int      n_short_steps = 0;
    };
  } // namespace


  void
  simulate(const Parameters &parameters, const bool resume, MPI_Comm communicator)
  {
    Console console(communicator);
    console.warn(parameters.warnings);
    if (parameters.dim == 2)
      Simulation<2>(parameters, console, communicator).run(resume);
    else
      Simulation<3>(parameters, console, communicator).run(resume);
  }
} // namespace DGDissipation::internal
