#include "io/input/values.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/errors.h"
#include "io/text.h"

namespace DGDissipation::internal
{
  double
  parse_number(const std::string &text)
  {
    if (text.find(',') != std::string::npos)
      throw InputError("a comma in a number is ambiguous. Write a decimal point, as in 1.5, and do "
                       "not group digits.");

    const char *const end    = text.data() + text.size();
    double            number = 0;
    const auto [stop, error] =
      std::from_chars(text.data() + (text.rfind('+', 0) == 0), end, number);
    if (error == std::errc::invalid_argument || stop != end)
      throw InputError("expected a number, such as 0.5 or 1.6e3.");
    if (error != std::errc() || !(number == 0 || std::isnormal(number)))
      throw InputError("the number must be finite, and within the range of double precision.");
    return number == 0 ? 0 : number;
  }


  double
  parse_positive(const std::string &text)
  {
    const double number = parse_number(text);
    if (number <= 0)
      throw InputError("the number must be positive.");
    return number;
  }


  double
  parse_non_negative(const std::string &text)
  {
    const double number = parse_number(text);
    if (number < 0)
      throw InputError("the number must not be negative.");
    return number;
  }


  unsigned int
  parse_integer(const std::string &text, const unsigned int lowest, const unsigned int highest)
  {
    const double number = parse_number(text);
    if (number != std::floor(number) || number < lowest || number > highest)
      throw InputError("expected a whole number from " + std::to_string(lowest) + " to " +
                       std::to_string(highest) + ".");
    return static_cast<unsigned int>(number);
  }


  double
  parse_duration(const std::string &text)
  {
    const auto parts = split(text, ':');
    if (parts.size() != 1 && parts.size() != 3)
      throw InputError("expected seconds, or hours:minutes:seconds.");

    double seconds = 0;
    for (const auto &part : parts)
      seconds = 60 * seconds + parse_non_negative(part);
    return seconds;
  }


  unsigned int
  parse_choice(const std::string &text, const std::vector<std::string> &choices)
  {
    const auto choice = std::find(choices.begin(), choices.end(), fold(text));
    if (choice == choices.end())
      throw InputError("expected " + join(choices, " or ") + ".");
    return choice - choices.begin();
  }


  std::vector<std::string>
  split_per_axis(const std::string &text, const unsigned int dim)
  {
    auto items = split(text, ',');
    if (items.size() != 1 && items.size() != dim)
      throw InputError("expected one value, or " + std::to_string(dim) +
                       " separated by commas, but found " + std::to_string(items.size()) + "." +
                       (may_have_decimal_comma(text) ?
                          " A comma in a number is ambiguous: write a decimal point." :
                          ""));
    items.resize(dim, std::string(items.front()));
    return items;
  }


  bool
  may_have_decimal_comma(const std::string &list)
  {
    const auto is_digit = [](const char c) {
      return '0' <= c && c <= '9';
    };

    unsigned int n_between_digits = 0;
    for (std::size_t i = 1; i + 1 < list.size(); ++i)
      n_between_digits += list[i] == ',' && is_digit(list[i - 1]) && is_digit(list[i + 1]);
    return n_between_digits == 1;
  }
} // namespace DGDissipation::internal
