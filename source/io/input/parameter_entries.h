#ifndef dg_dissipation_io_input_parameter_entries_h
#define dg_dissipation_io_input_parameter_entries_h

#include <functional>
#include <string>
#include <vector>

#include "io/input/parameters.h"

namespace DGDissipation::internal
{
  struct ParameterEntry
  {
    enum class OnResume
    {
      fixed,
      may_change
    };

    /// "Section/Name", or "Boundaries/NAME/Name".
    std::string name;
    std::string default_value;
    OnResume    on_resume;
    std::string documentation;

    /**
     * Checks the value, also against the entries before this one, and stores it. Returns it in a
     * form that does not depend on its spelling. Checkpoints hold that form, so it must not change.
     */
    std::function<std::string(const std::string &value, Parameters &parameters)> read;
  };

  /// All entries of a run with these @p boundaries, in the order in which they are read and
  /// printed.
  std::vector<ParameterEntry>
  parameter_entries(const std::vector<Boundary> &boundaries = {});
} // namespace DGDissipation::internal

#endif
