#include <deal.II/base/mpi.h>

#include <iostream>

#include "base/collective.h"
#include "base/errors.h"
#include "command_line.h"
#include "io/input/parameters.h"
#include "simulation.h"
#include "system/failure.h"
#include "system/stop_request.h"

namespace
{
  using namespace DGDissipation::internal;

  void
  execute(const CommandLine &command, MPI_Comm communicator)
  {
    const auto print = [&](const std::string &text) {
      run_on_root(communicator, [&] {
        if (!(std::cout << text << std::flush))
          throw RunError("Cannot write to the standard output.");
      });
    };

    if (command.help)
      return print(CommandLine::usage);
    if (command.version)
      return print("taylor_green (DGDissipation) " DG_DISSIPATION_VERSION
                   ", with deal.II " DEAL_II_PACKAGE_VERSION "\n");

    const Parameters parameters = read_parameters(command.file, command.overrides, communicator);
    if (command.query)
      print(get_parameter(parameters, *command.query) + "\n");
    else if (command.print_parameters)
      print(print_parameters(parameters));
    else
      simulate(parameters, command.resume, communicator);
  }
} // namespace


int
main(int argc, char **argv)
{
  const std::vector<std::string> arguments(argv + 1, argv + argc);

  // PETSc, which deal.II starts, would act on our options, and it resets the signal handlers.
  int n_arguments_for_mpi = 1;
  catch_signals();
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(n_arguments_for_mpi, argv, 1);
  catch_signals();

  return run_and_report(MPI_COMM_WORLD, [&] { execute(CommandLine(arguments), MPI_COMM_WORLD); });
}
