#include "files/json.h"

// Keeps Boost 1.73 to 1.75 from printing a note about their own use of boost::bind.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS

#include "base/errors.h"
#include "base/text.h"
#include <boost/algorithm/hex.hpp>
#include <boost/property_tree/json_parser.hpp>
#include <cmath>
#include <sstream>
#include <string_view>

namespace DGDissipation::internal
{
  namespace
  {
    /// Boost's parser recurses once per level, without a limit.
    bool
    is_nested_deeply(const std::string_view json)
    {
      int  depth     = 0;
      bool is_quoted = false;
      for (std::size_t i = 0; i < json.size(); ++i)
        if (json[i] == '"')
          is_quoted = !is_quoted;
        else if (is_quoted)
          i += json[i] == '\\';
        else if (json[i] == ']' || json[i] == '}')
          --depth;
        else if ((json[i] == '[' || json[i] == '{') && ++depth > 16)
          return true;
      return false;
    }

  } // namespace


  JsonTree
  parse_json(const std::string &text)
  {
    if (is_nested_deeply(text))
      throw InputError("it is damaged: its header is nested too deeply.");
    JsonTree           tree;
    std::istringstream stream(text);
    read_json(stream, tree);
    return tree;
  }


  std::string
  to_json(const JsonTree &tree)
  {
    std::ostringstream text;
    write_json(text, tree);
    return text.str();
  }


  std::string
  to_hex(const std::vector<double> &numbers)
  {
    return boost::algorithm::hex(
      std::string(reinterpret_cast<const char *>(numbers.data()), numbers.size() * sizeof(double)));
  }


  std::vector<double>
  from_hex(const std::string &text)
  {
    if (text.size() % (2 * sizeof(double)) != 0 ||
        text.find_first_not_of("0123456789ABCDEFabcdef") != std::string::npos)
      throw InputError("it is damaged: its statistics are unreadable.");
    std::vector<double> numbers(text.size() / (2 * sizeof(double)));
    boost::algorithm::unhex(text, reinterpret_cast<char *>(numbers.data()));
    return numbers;
  }


  std::string
  json_number(const std::optional<double> number)
  {
    return number && std::isfinite(*number) ? to_text(*number) : "null";
  }


  std::string
  json_object(const JsonMembers &members, const std::size_t depth)
  {
    const std::string        indent = depth == 0 ? "" : "\n" + std::string(2 * depth, ' ');
    std::vector<std::string> lines;
    for (const auto &[name, value] : members)
      lines.push_back(std::string(indent).append("\"").append(name).append("\": ").append(value));
    return "{" + join(lines, depth == 0 ? ", " : ",") +
           indent.substr(0, depth == 0 ? 0 : 2 * depth - 1) + "}";
  }
} // namespace DGDissipation::internal
