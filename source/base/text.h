#ifndef dg_dissipation_base_text_h
#define dg_dissipation_base_text_h

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace DGDissipation::internal
{
  /// A text that reads back as @p number. It is the shortest if the standard library can find that.
  std::string
  to_text(double number);

  std::string
  to_text(double number, int n_significant_digits);

  std::string
  trim(std::string_view text);

  /// Lower case, with single spaces between the words.
  std::string
  fold(std::string_view text);

  /// The trimmed parts between those separators that are not within parentheses.
  std::vector<std::string>
  split(std::string_view text, char separator);

  std::string
  join(const std::vector<std::string> &parts, std::string_view separator);

  std::string
  replace_all(std::string_view text, std::string_view from, std::string_view to);

  /// The start of @p text in quotes, fit for a message.
  std::string
  quote(std::string_view text);

  /// As "(0.5, 1)".
  std::string
  describe_point(const std::array<double, 3> &x, unsigned int dim);

  /// The fewest insertions, deletions and replacements that turn one text into the other.
  std::size_t
  edit_distance(std::string_view a, std::string_view b);
} // namespace DGDissipation::internal

#endif
