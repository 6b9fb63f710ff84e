#include "start.h"

#include <filesystem>

#include "base/collective.h"
#include "base/text.h"
#include "files/file.h"
#include "io/input/spectrum_table.h"
#include "io/output/checksum.h"
#include "run/grid_velocity.h"
#include "run/initial_velocity.h"
#include "run/provenance.h"
#include "run/random_field.h"
#include "run/stored_velocity.h"

namespace DGDissipation::internal
{
  namespace
  {
    void
    warn_of_projection(const double removed, Start &start, const std::string &hint = "")
    {
      if (removed > 0.1)
        start.warnings.push_back(
          "The projection onto the divergence-free space changes the initial velocity by " +
          to_text(100 * removed, 3) +
          "%. The field has divergence, does not fit the boundaries, or is not resolved." + hint);
    }

    template <int dim>
    Start
    start_from_expressions(FlowSolver<dim>  &solver,
                           const Parameters &parameters,
                           MPI_Comm          communicator)
    {
      const InitialVelocity<dim> velocity(parameters);
      Start                      start{"", velocity.warnings(), std::nullopt};
      warn_of_projection(solver.set_initial_velocity(velocity), start);
      velocity.check_finite(communicator);
      return start;
    }

    template <int dim>
    Start
    start_from_earlier_run(FlowSolver<dim>  &solver,
                           const Parameters &parameters,
                           const Entries    &identity,
                           MPI_Comm          communicator)
    {
      const CheckpointReader  checkpoint = open_initial_state(parameters, communicator);
      const CheckpointHeader &header     = checkpoint.get_header();
      Start                   start{"Starting from the velocity of " + parameters.initial_state +
                    " at its t = " + to_text(header.history.time, 6),
                  {},
                  header.velocity_checksum};
      if (has_same_space(checkpoint, identity, default_entries(parameters)))
        {
          FlowState state = solver.get_state();
          checkpoint.read_state(state);
          solver.set_initial_state(state);
          return start;
        }

      const StoredVelocity<dim> velocity(checkpoint, parameters, communicator);
      warn_of_projection(solver.set_initial_velocity(velocity), start);
      if (parameters.scheme.holds_flow_rate)
        solver.set_initial_flow_rate(velocity.mean_along_x());
      velocity.check_reads();
      return start;
    }

    std::function<double(double)>
    read_spectrum(const Parameters &parameters, Start &start, MPI_Comm communicator)
    {
      const std::string &path = parameters.spectrum_file;
      if (path.empty())
        return parse_function_of_k(parameters.initial_spectrum);

      constexpr std::size_t largest_table = 1 << 24;
      std::string           bytes;
      run_on_root(communicator, [&] {
        if (!std::filesystem::is_regular_file(path) ||
            std::filesystem::file_size(path) > largest_table)
          throw InputError("Flow/Initial spectrum is no expression in k, and " + path +
                           " is no file of up to 16 MB.");
        bytes = File(path, File::Mode::read).read(largest_table);
      });
      bytes = broadcast(bytes, communicator);

      const SpectrumTable table(bytes, "Flow/Initial spectrum: " + path);
      start.summary  = "Starting from the spectrum in " + path + ": " + table.summary;
      start.checksum = crc(bytes, 0);
      return table;
    }

    template <int dim>
    Start
    start_from_spectrum(FlowSolver<dim>  &solver,
                        const Parameters &parameters,
                        MPI_Comm          communicator)
    {
      constexpr unsigned int max_rounds = 10;
      constexpr double       goal = 0.002, promise = 0.02;

      Start               start;
      RandomField         field(parameters, read_spectrum(parameters, start, communicator));
      std::vector<double> missed;
      for (unsigned int round = 1; round == 1 || (round <= max_rounds && !missed.empty()); ++round)
        {
          FlowState state = solver.get_state();
          field.write(state);
          solver.set_initial_state(state);
          missed = field.correct(compute_spectrum(solver.get_state(), parameters, communicator),
                                 round < max_rounds ? goal : promise);
        }
      if (!missed.empty())
        start.warnings.push_back(
          "The initial spectrum is off by more than 2% in " + std::to_string(missed.size()) +
          " of the shells from k = " + to_text(missed.front(), 4) + " to " +
          to_text(missed.back(), 4) +
          ". The cells do not resolve it there, as where it is far below its peak.");
      return start;
    }

    template <int dim>
    Start
    start_from_grid(FlowSolver<dim> &solver, const Parameters &parameters, MPI_Comm communicator)
    {
      Start     start;
      FlowState state = solver.get_state();
      run_on_all_ranks(communicator, [&] {
        const GridVelocity grid(parameters);
        grid.write(state);
        start = {"Starting from a grid of " + grid.summary(), {}, grid.checksum()};
      });
      warn_of_projection(solver.set_initial_state(state), start, " Check Flow/Grid layout.");
      return start;
    }
  } // namespace


  template <int dim>
  Start
  set_start(FlowSolver<dim>  &solver,
            const Parameters &parameters,
            const Entries    &identity,
            MPI_Comm          communicator)
  {
    if (!parameters.initial_state.empty())
      return start_from_earlier_run(solver, parameters, identity, communicator);
    if (!parameters.initial_spectrum.empty() || !parameters.spectrum_file.empty())
      return start_from_spectrum(solver, parameters, communicator);
    if (!parameters.initial_grid.files.empty())
      return start_from_grid(solver, parameters, communicator);
    return start_from_expressions(solver, parameters, communicator);
  }


  template Start
  set_start(FlowSolver<2> &, const Parameters &, const Entries &, MPI_Comm);
  template Start
  set_start(FlowSolver<3> &, const Parameters &, const Entries &, MPI_Comm);
} // namespace DGDissipation::internal
