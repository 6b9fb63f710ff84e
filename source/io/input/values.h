#ifndef dg_dissipation_io_input_values_h
#define dg_dissipation_io_input_values_h

#include <cstddef>
#include <string>
#include <vector>

// Readers for the value of one entry. Each throws an InputError that gives the cause, to which the
// caller adds the entry and its place.

namespace DGDissipation::internal
{
  /// A finite number, in any notation of C with a decimal point.
  double
  parse_number(const std::string &text);

  /// A number, or an expression without variables, such as 200/28 or 2*pi.
  double
  parse_real(const std::string &text);

  double
  parse_positive(const std::string &text);

  double
  parse_non_negative(const std::string &text);

  /// Accepts 4.0 and 1e2, too.
  unsigned int
  parse_integer(const std::string &text, unsigned int lowest, unsigned int highest);

  /**
   * In seconds, from a number of them or from Slurm's forms: minutes:seconds, hours:minutes:seconds
   * and days-hours[:minutes[:seconds]]. UNLIMITED and INFINITE give zero.
   */
  double
  parse_duration(const std::string &text);

  /// The index of @p text among @p choices, whatever its letter case.
  unsigned int
  parse_choice(const std::string &text, const std::vector<std::string> &choices);

  /// One item for each axis, from a list that has as many or a single one.
  std::vector<std::string>
  split_per_axis(const std::string &text, unsigned int dim);

  /// The commas that stand directly between digits, outside of parentheses.
  std::size_t
  n_commas_between_digits(const std::string &list);

  /**
   * Whether the commas between digits look unlike the separators of @p list: there is just one, as
   * in "0,5", or there are other commas too, as in "0,5, 1,5".
   */
  bool
  may_have_decimal_comma(const std::string &list);

  /// A sentence for an error message if @p text has a comma between digits anywhere, or nothing.
  std::string
  decimal_comma_hint(const std::string &text);
} // namespace DGDissipation::internal

#endif
