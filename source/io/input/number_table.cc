#include "io/input/number_table.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <set>
#include <sstream>
#include <tuple>

#include "base/collective.h"
#include "base/text.h"
#include "io/input/encoding.h"
#include "io/input/values.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// A space stands for any run of blanks. Commas come last, since they may be decimal marks.
    const std::string separators = ";\t| ,";

    std::vector<std::string>
    cells_of(const std::string &line, const char separator)
    {
      std::vector<std::string> cells(1);
      bool                     is_quoted = false;
      for (const char c : separator == ' ' ? trim(line) : line)
        if (c == '"')
          is_quoted = !is_quoted;
        else if (is_quoted || (c != separator && (separator != ' ' || c != '\t')))
          cells.back() += c;
        else if (separator != ' ' || !cells.back().empty())
          cells.emplace_back();
      for (std::string &cell : cells)
        {
          cell = trim(cell);
          cell = trim(cell.empty() || cell[0] != '\'' ? cell : replace_all(cell, "'", ""));
        }
      return cells;
    }

    std::optional<double>
    number_in(const std::string &cell)
    {
      if (cell.empty() || cell.find_first_not_of("0123456789+-.,eEdD") != std::string::npos ||
          cell.front() == ',' || cell.back() == ',')
        return std::nullopt;
      double number = 0;
      return failure_of([&] {
        number = parse_number(replace_all(replace_all(fold(cell), ",", "."), "d", "e"));
      }) ?
               std::nullopt :
               std::optional(number);
    }

    NumberTable::Row
    row_of(const unsigned int number, const std::string &line, const char separator)
    {
      NumberTable::Row row{number, cells_of(line, separator), {}};
      for (const std::string &cell : row.cells)
        row.numbers.push_back(number_in(cell));
      return row;
    }

    std::string
    without_comment(std::string line)
    {
      const std::string padded = " " + line;
      for (const char *const mark : {" #", " %", " !", " //"})
        line.resize(std::min(line.size(), padded.find(mark)));
      return line;
    }

    /// Whether numbers outweigh words.
    bool
    is_data(const NumberTable::Row &row)
    {
      int n_numbers = 0, n_words = 0;
      for (std::size_t c = 0; c < row.cells.size(); ++c)
        if (row.numbers[c])
          ++n_numbers;
        else if (!NumberTable::is_gap(row.cells[c]))
          ++n_words;
      return row.cells.size() > 1 && 2 * n_numbers > n_words && (row.numbers[0] || n_numbers > 1);
    }

    /**
     * Whether a line above or below the rows is one of them with a damaged first number, and no
     * title. A zero after it does not count, since ",0" is a header of pandas.
     */
    bool
    is_damaged_row(const NumberTable::Row &row, const std::size_t width)
    {
      if (row.cells.size() != width || row.numbers[1].value_or(0) == 0)
        return false;
      const std::string first = fold(row.cells[0]), full_width = "\xef\xbc";
      return NumberTable::is_gap(first) || first == "inf" || first == "-inf" ||
             first == "infinity" || std::isdigit(static_cast<unsigned char>(first[0])) != 0 ||
             first.rfind(full_width, 0) == 0;
    }

    std::string
    without_units(const std::string &line)
    {
      std::string result;
      int         depth = 0;
      for (const char c : line)
        {
          depth += c == '(' || c == '[' ? 1 : 0;
          if (depth == 0 && std::string("#%!").find(c) == std::string::npos)
            result += static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
          depth -= depth > 0 && (c == ')' || c == ']') ? 1 : 0;
        }
      return replace_all(replace_all(result, "wave number", "wavenumber"), "//", "");
    }
  } // namespace


  bool
  NumberTable::is_gap(const std::string &cell)
  {
    const std::set<std::string> words{
      "nan", "na", "n/a", "#n/a", "null", "none", "?", "\u2013", "\u2014"};
    return cell.find_first_not_of('-') == std::string::npos || words.count(fold(cell)) > 0;
  }


  NumberTable::NumberTable(const std::string &bytes, const std::string &name)
  {
    std::vector<std::string> lines;
    std::istringstream       text(replace_all(decode_text(bytes, name), "\u2212", "-"));
    for (std::string line; std::getline(text, line);)
      lines.push_back(line);

    char separator = ' ';
    for (const char candidate : separators)
      {
        std::vector<Row> found;
        for (unsigned int i = 0; i < lines.size(); ++i)
          if (Row row = row_of(i + 1, without_comment(lines[i]), candidate); is_data(row))
            found.push_back(std::move(row));
        if (found.size() > rows.size())
          std::tie(rows, separator) = std::pair(std::move(found), candidate);
      }
    if (rows.empty())
      throw InputError(name + " is empty: it has no rows of two or more numbers.");

    const auto refuse = [&](const unsigned int line, const std::string &cause) {
      throw InputError(name + ", line " + std::to_string(line) + ": " + cause);
    };

    // A title may have numbers too.
    const std::size_t width = rows[rows.size() / 2].cells.size();
    while (rows.front().cells.size() != width &&
           std::count(rows.front().numbers.begin(), rows.front().numbers.end(), std::nullopt) > 0 &&
           !NumberTable::is_gap(rows.front().cells[1]) && !rows.front().numbers[1])
      rows.erase(rows.begin());

    for (unsigned int i = 0; i < lines.size(); ++i)
      if (i + 1 < rows.front().line || i + 1 > rows.back().line)
        if (const Row row = row_of(i + 1, without_comment(lines[i]), separator);
            is_damaged_row(row, width))
          refuse(row.line, "expected a number in column 1, but found " + quote(row.cells[0]) + ".");

    std::map<char, std::string> marks;
    for (std::size_t r = 0; r < rows.size(); ++r)
      {
        Row &row = rows[r];
        while (row.cells.size() > width && !row.numbers[row.cells.size() - 1])
          row.cells.pop_back();
        if (row.cells.size() != width)
          refuse(row.line,
                 "found " + std::to_string(row.cells.size()) + " columns, but other rows have " +
                   std::to_string(width) +
                   ". Is a value missing, or does one have a decimal comma?");
        for (std::size_t c = 0; c < width; ++c)
          if (const auto mark = row.cells[c].find_first_of(".,");
              row.numbers[c] && mark != std::string::npos)
            marks.emplace(row.cells[c][mark], row.cells[c]);
        if (marks.size() > 1)
          refuse(row.line,
                 quote(marks[',']) + " is ambiguous beside " + quote(marks['.']) +
                   ". Write all numbers with a decimal point, and do not group digits.");

        // Between the rows there may be comments, and the header again.
        for (unsigned int i = r == 0 ? row.line : rows[r - 1].line; i + 1 < row.line; ++i)
          if (const std::size_t first = lines[i].find_first_not_of(" \t,;|\"-");
              first != std::string::npos &&
              std::string("#%!/").find(lines[i][first]) == std::string::npos &&
              std::count(lines.begin(), lines.begin() + rows[0].line, lines[i]) == 0)
            refuse(i + 1, "expected a row of numbers, but found " + quote(lines[i]) + ".");
      }

    for (unsigned int i = rows[0].line - 1; i-- > 0;)
      for (const char candidate : separator + separators)
        if (Row names = row_of(i + 1, without_units(lines[i]), candidate);
            names.cells.size() == width)
          headers.push_back(std::move(names));
        else if (candidate == ',' && separator == ',' && names.cells.size() > 1 &&
                 2 * names.cells.size() == width && i + 2 == rows[0].line)
          refuse(rows[0].line,
                 "found twice as many columns as names. Write a decimal point, or separate the "
                 "columns by semicolons.");
  }
} // namespace DGDissipation::internal
