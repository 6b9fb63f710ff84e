#ifndef dg_dissipation_io_input_parameters_h
#define dg_dissipation_io_input_parameters_h

#include <mpi.h>

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "flow/flow_settings.h"
#include "io/input/grid_file.h"

namespace DGDissipation::internal
{
  /// What a run writes, and when. An interval or a limit of zero means none.
  struct OutputSettings
  {
    std::string         directory;
    double              row_interval        = 0;
    double              field_interval      = 0;
    double              checkpoint_interval = 0;
    std::vector<double> spectrum_times;
    double              spectrum_interval = 0;

    bool
    has_spectra() const
    {
      return !spectrum_times.empty() || spectrum_interval > 0;
    }
  };

  /// All that a user can set. parameter_entries() has the meanings and the defaults.
  struct Parameters : FlowSettings
  {
    unsigned int   dim = 3;
    OutputSettings output;

    /// An expression for each component, or none for the Taylor-Green vortex.
    std::vector<std::string> initial_velocity;

    /// The folder or the checkpoint of an earlier run, which replaces #initial_velocity.
    std::string initial_state;

    /// So do these. The spectrum is an expression in k, or a file.
    std::string  initial_spectrum, spectrum_file;
    unsigned int random_seed = 0;
    GridSettings initial_grid;

    /// Nothing for a run without statistics.
    std::optional<double> statistics_start;
    std::vector<double>   stations;

    double end_time        = 0;
    double wall_time_limit = 0;

    /// The value of each entry, as it was written.
    std::map<std::string, std::string> values;

    /// The entries that a resumed run must keep, in a form that does not depend on the spelling.
    std::map<std::string, std::string> identity;

    std::vector<std::string> warnings;
  };

  /**
   * The defaults, changed by @p file unless its name is empty, and then by @p overrides of the form
   * "Section/Name=value". Throws InputError on all ranks.
   */
  Parameters
  read_parameters(const std::string              &file,
                  const std::vector<std::string> &overrides,
                  MPI_Comm                        communicator);

  /// Every entry with its documentation, as a .prm file.
  std::string
  print_parameters(const Parameters &parameters);

  /// The value of the entry "Section/Name". Throws InputError if there is none.
  std::string
  get_parameter(const Parameters &parameters, const std::string &name);
} // namespace DGDissipation::internal

#endif
