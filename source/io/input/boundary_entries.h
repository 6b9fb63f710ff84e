#ifndef dg_dissipation_io_input_boundary_entries_h
#define dg_dissipation_io_input_boundary_entries_h

#include <optional>
#include <string>
#include <vector>

#include "io/input/parameter_entries.h"
#include "io/input/prm_syntax.h"

// The entries Boundaries/NAME/..., which exist for the names that a user has written.

namespace DGDissipation::internal
{
  /**
   * The boundaries that have an entry among the @p statements, in alphabetical order and with
   * nothing but their names. Throws InputError for a name that cannot head a column.
   */
  std::vector<Boundary>
  named_boundaries(const std::vector<Statement> &statements);

  /// They fill in MeshSettings::boundaries, which must be these.
  std::vector<ParameterEntry>
  boundary_entries(const std::vector<Boundary> &boundaries);
} // namespace DGDissipation::internal

#endif
