#include "base/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <locale>
#include <numeric>
#include <sstream>

namespace DGDissipation::internal
{
  namespace
  {
    constexpr std::string_view white_space = " \t\n\r\f\v";

  } // namespace


  std::string
  to_text(const double number)
  {
#ifdef __cpp_lib_to_chars
    std::array<char, 32> text;
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), number).ptr};
#else
    return to_text(number, 17);
#endif
  }


  std::string
  to_text(const double number, const int n_significant_digits)
  {
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text.precision(n_significant_digits);
    text << number;
    return text.str();
  }


  std::string
  trim(const std::string_view text)
  {
    const auto first = text.find_first_not_of(white_space);
    if (first == std::string_view::npos)
      return "";
    return std::string(text.substr(first, text.find_last_not_of(white_space) + 1 - first));
  }


  std::string
  fold(const std::string_view text)
  {
    std::string result;
    for (const char c : trim(text))
      if (white_space.find(c) == std::string_view::npos)
        result += 'A' <= c && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
      else if (result.back() != ' ')
        result += ' ';
    return result;
  }


  std::vector<std::string>
  split(const std::string_view text, const char separator)
  {
    std::vector<std::string> parts;
    std::size_t              start = 0;
    int                      depth = 0;
    for (std::size_t i = 0; i < text.size(); ++i)
      if (text[i] == separator && depth <= 0)
        {
          parts.push_back(trim(text.substr(start, i - start)));
          start = i + 1;
        }
      else
        depth += (text[i] == '(') - (text[i] == ')');
    parts.push_back(trim(text.substr(start)));
    return parts;
  }


  std::string
  join(const std::vector<std::string> &parts, const std::string_view separator)
  {
    std::string result;
    for (std::size_t i = 0; i < parts.size(); ++i)
      result.append(i == 0 ? "" : separator).append(parts[i]);
    return result;
  }


  std::string
  replace_all(const std::string_view text, const std::string_view from, const std::string_view to)
  {
    std::string result;
    std::size_t start = 0;
    for (auto i = text.find(from); i != std::string::npos; i = text.find(from, start))
      {
        result.append(text.substr(start, i - start)).append(to);
        start = i + from.size();
      }
    return result.append(text.substr(start));
  }


  std::string
  quote(const std::string_view text)
  {
    constexpr std::size_t limit = 200;

    std::string start(text.substr(0, limit));
    std::replace_if(
      start.begin(), start.end(), [](const unsigned char c) { return c < ' '; }, ' ');
    return "'" + start + (text.size() > limit ? "...'" : "'");
  }


  std::string
  describe_point(const std::array<double, 3> &x, const unsigned int dim)
  {
    std::vector<std::string> coordinates(dim);
    for (unsigned int d = 0; d < dim; ++d)
      coordinates[d] = to_text(x[d], 4);
    return "(" + join(coordinates, ", ") + ")";
  }


  std::size_t
  edit_distance(const std::string_view a, const std::string_view b)
  {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char c : a)
      {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j <= b.size(); ++j)
          {
            const std::size_t replaced = diagonal + (c != b[j - 1]);
            diagonal                   = row[j];
            row[j]                     = std::min({replaced, row[j] + 1, row[j - 1] + 1});
          }
      }
    return row.back();
  }
} // namespace DGDissipation::internal
