#ifndef dg_dissipation_io_input_entry_names_h
#define dg_dissipation_io_input_entry_names_h

#include <string>
#include <vector>

#include "grid/boundary.h"

namespace DGDissipation::internal
{
  /**
   * The proper spelling of an entry "Section/Name", or of a subsection. If there is none, throws an
   * InputError that starts with @p origin and says what was probably meant: a similar name, or what
   * stands here for an entry of other flow solvers.
   */
  std::string
  look_up(const std::string           &name,
          bool                         is_section,
          const std::string           &origin,
          const std::vector<Boundary> &boundaries);

  /// The name of an entry in Parameters::identity, where that of a boundary is in lower case.
  std::string
  identity_name(const std::string &name);

  /// The first and the last part of "Section/Name".
  std::string
  section_of(const std::string &name);

  std::string
  leaf_of(const std::string &name);
} // namespace DGDissipation::internal

#endif
