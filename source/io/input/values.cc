#include "io/input/values.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/errors.h"
#include "base/text.h"
#include "io/input/expression.h"

namespace DGDissipation::internal
{
  namespace
  {
    bool
    is_comma_between_digits(const std::string &text, const std::size_t i)
    {
      const auto is_digit = [&](const std::size_t j) {
        return j < text.size() && '0' <= text[j] && text[j] <= '9';
      };
      return text[i] == ',' && i > 0 && is_digit(i - 1) && is_digit(i + 1);
    }
  } // namespace


  double
  parse_number(const std::string &text)
  {
    if (text.find(',') != std::string::npos)
      throw InputError("a comma in a number is ambiguous. Write a decimal point, as in 1.5, and do "
                       "not group digits.");

    const bool        has_plus = text.rfind('+', 0) == 0 && text.rfind("+-", 0) != 0;
    const char *const end      = text.data() + text.size();
    double            number   = 0;
    const auto [stop, error]   = std::from_chars(text.data() + has_plus, end, number);
    if (error == std::errc::invalid_argument || stop != end)
      throw InputError("expected a number, such as 0.5 or 1.6e3.");
    if (error != std::errc() || !(number == 0 || std::isnormal(number)))
      throw InputError("the number must be finite, and within the range of double precision.");
    return number == 0 ? 0 : number;
  }


  double
  parse_real(const std::string &text)
  {
    if (text.find_first_of("*/^(") == std::string::npos && !mentions(text, "pi"))
      return parse_number(text);
    return parse_number(to_text(parse_expression(text, 0)({})));
  }


  double
  parse_positive(const std::string &text)
  {
    const double number = parse_real(text);
    if (number <= 0)
      throw InputError("the number must be positive.");
    return number;
  }


  double
  parse_non_negative(const std::string &text)
  {
    const double number = parse_real(text);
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
    if (fold(text) == "unlimited" || fold(text) == "infinite")
      return 0;

    // Only digits stand before the dash of the days, unlike that of 1e-6.
    const auto dash     = text.find_first_not_of("0123456789");
    const bool has_days = dash != 0 && dash != std::string::npos && text[dash] == '-';

    auto parts = split(text.substr(has_days ? dash + 1 : 0), ':');
    if (parts.size() > 3 ||
        join(parts, "").find_first_not_of("0123456789.,eE+-") != std::string::npos)
      throw InputError("expected seconds, minutes:seconds, hours:minutes:seconds or "
                       "days-hours[:minutes[:seconds]].");
    if (has_days)
      parts.resize(3, "0");

    double seconds = 0;
    for (const auto &part : parts)
      seconds = 60 * seconds + parse_non_negative(part);
    return seconds + (has_days ? 86400 * parse_number(text.substr(0, dash)) : 0);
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
                       decimal_comma_hint(text));
    items.resize(dim, std::string(items.front()));
    return items;
  }


  std::size_t
  n_commas_between_digits(const std::string &list)
  {
    std::size_t n     = 0;
    int         depth = 0;
    for (std::size_t i = 0; i < list.size(); ++i)
      {
        depth += (list[i] == '(') - (list[i] == ')');
        n += depth <= 0 && is_comma_between_digits(list, i);
      }
    return n;
  }


  bool
  may_have_decimal_comma(const std::string &list)
  {
    const std::size_t n = n_commas_between_digits(list);
    return n == 1 || (n > 1 && n + 1 < split(list, ',').size());
  }


  std::string
  decimal_comma_hint(const std::string &text)
  {
    for (std::size_t i = 0; i < text.size(); ++i)
      if (is_comma_between_digits(text, i))
        return " A comma in a number is ambiguous: write a decimal point.";
    return "";
  }
} // namespace DGDissipation::internal
