#ifndef dg_dissipation_io_input_entry_names_h
#define dg_dissipation_io_input_entry_names_h

#include <string>

namespace DGDissipation::internal
{
  /**
   * The proper spelling of an entry "Section/Name", or of a subsection. If there is none, throws an
   * InputError that starts with @p origin and says what was probably meant: a similar name, or what
   * stands here for an entry of other flow solvers.
   */
  std::string
  look_up(const std::string &name, bool is_section, const std::string &origin);

  /// The two parts of "Section/Name".
  std::string
  section_of(const std::string &name);

  std::string
  leaf_of(const std::string &name);
} // namespace DGDissipation::internal

#endif
