#ifndef dg_dissipation_files_json_h
#define dg_dissipation_files_json_h

#include <boost/property_tree/ptree.hpp>

#include <optional>
#include <string>
#include <utility>
#include <vector>

// What we read back ourselves is a JsonTree. Boost writes all its values as strings, so what other
// programs read is put together from json_object() and json_number().

namespace DGDissipation::internal
{
  using JsonTree = boost::property_tree::ptree;

  /// Throws InputError if it is nested too deeply, and Boost's ptree_error if it is no JSON.
  JsonTree
  parse_json(const std::string &text);

  std::string
  to_json(const JsonTree &tree);

  /// The hexadecimal bytes of doubles, which are exact and quick to read.
  std::string
  to_hex(const std::vector<double> &numbers);

  /// Throws InputError if @p text is not what to_hex() writes.
  std::vector<double>
  from_hex(const std::string &text);

  /// The names, each with the text of its value.
  using JsonMembers = std::vector<std::pair<std::string, std::string>>;

  /// `null` unless it is finite.
  std::string
  json_number(std::optional<double> number);

  /// On one line, or with a line per member at this depth.
  std::string
  json_object(const JsonMembers &members, std::size_t depth = 0);
} // namespace DGDissipation::internal

#endif
