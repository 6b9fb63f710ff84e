#ifndef dg_dissipation_io_input_parameter_entries_h
#define dg_dissipation_io_input_parameter_entries_h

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

    /// "Section/Name".
    std::string name;
    std::string default_value;
    OnResume    on_resume;
    std::string documentation;

    /**
     * Checks the value, also against the entries before this one, and stores it. Returns it in a
     * form that does not depend on its spelling. Checkpoints hold that form, so it must not change.
     */
    std::string (*read)(const std::string &value, Parameters &parameters);
  };

  /// All entries, in the order in which they are read and printed.
  const std::vector<ParameterEntry> &
  parameter_entries();
} // namespace DGDissipation::internal

#endif
