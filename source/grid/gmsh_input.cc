#include "grid/gmsh_input.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>
#include <utility>

#include "base/errors.h"

namespace DGDissipation::internal
{
  namespace
  {
    bool
    is_blank(const char c)
    {
      return c == ' ' || (c >= '\t' && c <= '\r');
    }

    /// All that matters in a text file is ASCII, which UTF-16 and UTF-32 only pad with zeros.
    std::string
    without_encoding(std::string bytes)
    {
      if (bytes.find('\0') < 4)
        bytes.erase(std::remove(bytes.begin(), bytes.end(), '\0'), bytes.end());
      for (const std::string_view mark : {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"})
        while (bytes.compare(0, mark.size(), mark) == 0)
          bytes.replace(0, mark.size(), mark.size(), ' ');
      return bytes;
    }
  } // namespace

  GmshInput::GmshInput(std::string contents)
    : bytes(without_encoding(std::move(contents)))
  {
    while ((position = bytes.find("$End", position)) != std::string::npos)
      {
        const std::size_t start             = position;
        last_ends[std::string(next_word())] = start;
      }
    position = 0;
  }

  std::string_view
  GmshInput::next_word()
  {
    while (position < bytes.size())
      if (is_blank(bytes[position]))
        ++position;
      else if (bytes[position] == '#' ||
               (bytes[position] == '/' && bytes.compare(position, 2, "//") == 0))
        skip_line();
      else
        break;

    const std::size_t start = position;
    while (position < bytes.size() && !is_blank(bytes[position]))
      ++position;
    return std::string_view(bytes).substr(start, position - start);
  }

  void
  GmshInput::skip_line()
  {
    while (position < bytes.size())
      if (const char c = bytes[position++]; c == '\n' || c == '\r')
        return;
  }

  std::string
  GmshInput::next_section()
  {
    for (std::string_view word = next_word(); !word.empty(); word = next_word())
      if (word.size() > 1 && word[0] == '$')
        return std::string(word.substr(1));
    return "";
  }

  void
  GmshInput::skip_section(const std::string &name)
  {
    const auto end = last_ends.find("$End" + name);
    if (end != last_ends.end() && end->second >= position)
      position = bytes.find(end->first, position) + end->first.size();
  }

  std::string
  GmshInput::try_section(const std::string &name, const std::function<void()> &read)
  {
    const std::size_t start = position;
    std::string       fault;
    try
      {
        read();
      }
    catch (const InputError &error)
      {
        fault = error.what();
      }
    position = start;
    skip_section(name);
    return fault;
  }

  void
  GmshInput::end_section(const std::string &name)
  {
    // DOS puts its end-of-file mark right behind the last word.
    const std::string_view word = next_word();
    if (word.substr(0, word.find('\x1A')) != "$End" + name)
      fail("$End" + name + " is expected");
  }

  void
  GmshInput::start_binary(const unsigned int bytes_per_size)
  {
    skip_line();
    size_width = bytes_per_size;
    is_swapped = false;

    const std::int64_t one = read_int();
    is_swapped             = one == (1 << 24);
    if (one != 1 && !is_swapped)
      fail("the header says that the file is binary, but no binary 1 follows it");
  }

  void
  GmshInput::start_text()
  {
    size_width = 0;
  }

  bool
  GmshInput::is_binary() const
  {
    return size_width > 0;
  }

  template <typename Number>
  Number
  GmshInput::parse_word(const char *const expected)
  {
    std::string_view word = next_word();
    if (word.size() > 1 && word[0] == '+')
      word.remove_prefix(1);

    Number value            = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    if (error != std::errc() || end != word.data() + word.size())
      fail(std::string(expected) + " is expected");
    return value;
  }

  template <typename Number>
  Number
  GmshInput::read_bytes()
  {
    std::array<char, sizeof(Number)> raw{};
    const std::size_t                n_read = bytes.copy(raw.data(), raw.size(), position);
    position += n_read;
    if (n_read < raw.size())
      fail("a number is expected");
    if (is_swapped)
      std::reverse(raw.begin(), raw.end());

    Number value = 0;
    std::memcpy(&value, raw.data(), raw.size());
    return value;
  }

  std::int64_t
  GmshInput::read_text_integer()
  {
    return parse_word<std::int64_t>("an integer");
  }

  std::int64_t
  GmshInput::read_int()
  {
    return is_binary() ? read_bytes<std::int32_t>() : read_text_integer();
  }

  std::int64_t
  GmshInput::read_size()
  {
    return size_width == sizeof(std::int64_t) ? read_bytes<std::int64_t>() : read_int();
  }

  double
  GmshInput::read_real()
  {
    const double value = is_binary() ? read_bytes<double>() : parse_word<double>("a number");
    if (!std::isfinite(value))
      fail("a finite number is expected");
    return value;
  }

  void
  GmshInput::skip_reals(std::int64_t n)
  {
    for (; n > 0; --n)
      if (is_binary())
        read_bytes<double>();
      else
        next_word();
  }

  std::string
  GmshInput::read_quoted()
  {
    const std::size_t start = bytes.find_first_not_of(" \t", position);
    const std::size_t end   = start < bytes.size() && bytes[start] == '"' ?
                                bytes.find_first_of("\"\r\n", start + 1) :
                                std::string::npos;
    if (end == std::string::npos || bytes[end] != '"')
      fail("a name in quotation marks is expected");
    position = end + 1;
    return bytes.substr(start + 1, end - start - 1);
  }

  void
  GmshInput::fail(const std::string &cause) const
  {
    if (position == bytes.size())
      throw InputError("It ends too early: " + cause + ".");
    if (is_binary())
      throw InputError("It is malformed at byte " + std::to_string(position) + ": " + cause + ".");

    const auto n_before = [&](const char c) {
      return std::count(bytes.begin(), bytes.begin() + position, c);
    };
    const auto line = 1 + (n_before('\n') > 0 ? n_before('\n') : n_before('\r'));
    throw InputError("It is malformed in line " + std::to_string(line) + ": " + cause + ".");
  }
} // namespace DGDissipation::internal
