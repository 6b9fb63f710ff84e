#include "command_line.h"

#include "base/errors.h"
#include "base/text.h"

namespace DGDissipation::internal
{
  const char *const CommandLine::usage =
    R"(Usage: [mpirun -np N] taylor_green FILE.prm [OPTION]...

Solves the incompressible Navier-Stokes equations, by default the Taylor-Green vortex at
Re = 1600, and writes their physical and numerical dissipation to dissipation.csv.

  --set "Section/Name=value"  overrides an entry of the file; may be repeated
  --resume                    continues from the checkpoint in the output directory, on any
                              number of ranks; starts afresh if there is none
  --print-parameters          prints every entry, documented, as a .prm file: the defaults,
                              or with FILE.prm and --set the values in effect
  --get "Section/Name"        prints the value in effect of one entry
  --help                      prints this text
  --version                   prints the version

SIGTERM, SIGUSR1 and SIGINT write a checkpoint and stop the run.
Exit status: 0 finished or stopped with a checkpoint, 2 bad input, 1 any other failure.
)";


  CommandLine::CommandLine(const std::vector<std::string> &arguments)
  {
    for (auto next = arguments.begin(); next != arguments.end();)
      {
        const std::string &argument = *next++;
        const std::string  option   = argument.substr(0, argument.find('='));
        const auto         operand  = [&] {
          if (option != argument)
            return argument.substr(option.size() + 1);
          if (next == arguments.end())
            throw InputError(option + " needs a value. See --help.");
          return *next++;
        };

        if (option == "--set")
          overrides.push_back(operand());
        else if (option == "--get")
          query = operand();
        else if (argument == "--resume")
          resume = true;
        else if (argument == "--print-parameters")
          print_parameters = true;
        else if (argument == "--help" || argument == "-h")
          help = true;
        else if (argument == "--version")
          version = true;
        else if (argument.empty() || argument.front() == '-')
          throw InputError("Unknown option " + quote(argument) + ". See --help.");
        else if (!file.empty())
          throw InputError("Expected one parameter file, but got " + quote(file) + " and " +
                           quote(argument) + ". An argument with spaces needs quotes.");
        else
          file = argument;
      }

    if (file.empty() && !(help || version || print_parameters || query))
      throw InputError("No parameter file was given. See --help.");
  }
} // namespace DGDissipation::internal
