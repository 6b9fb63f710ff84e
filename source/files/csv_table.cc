#include "files/csv_table.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>
#include <locale>
#include <optional>
#include <sstream>

#include "base/errors.h"
#include "base/text.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Reads numbers whatever the locale of the program is.
    class NumberReader
    {
    public:
      NumberReader()
      {
        stream.imbue(std::locale::classic());
      }

      std::optional<double>
      operator()(const std::string &text)
      {
        if (text == "nan")
          return std::numeric_limits<double>::quiet_NaN();
        stream.clear();
        stream.str(text);
        double number = 0;
        if (stream >> number && stream.eof())
          return number;
        return std::nullopt;
      }

    private:
      std::istringstream stream;
    };
  } // namespace


  CsvTable
  CsvTable::parse(const std::string &text)
  {
    std::istringstream lines(text);
    std::string        line;
    CsvTable           table;
    if (std::getline(lines, line))
      table.names = split(line, ',');

    NumberReader read;
    while (std::getline(lines, line))
      {
        const std::vector<std::string> entries = split(line, ',');
        std::vector<double>           &row     = table.rows.emplace_back();
        for (const std::string &entry : entries)
          if (const auto number = read(entry))
            row.push_back(*number);
        if (row.size() != entries.size() || row.size() != table.names.size())
          throw InputError("it has the damaged row " + quote(line) + ".");
      }
    return table;
  }


  bool
  CsvTable::has(const std::string &name) const
  {
    return std::find(names.begin(), names.end(), name) != names.end();
  }


  std::vector<double>
  CsvTable::column(const std::string &name) const
  {
    const std::size_t   place = std::find(names.begin(), names.end(), name) - names.begin();
    std::vector<double> values(rows.size());
    for (std::size_t i = 0; i < rows.size() && place < names.size(); ++i)
      values[i] = rows[i][place];
    return values;
  }


  std::string
  CsvTable::header() const
  {
    return join(names, ",") + "\n";
  }


  std::string
  CsvTable::lines() const
  {
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text << std::scientific << std::setprecision(15);
    for (const std::vector<double> &row : rows)
      for (std::size_t i = 0; i < row.size(); ++i)
        // Not a number has no sign.
        text << (std::isnan(row[i]) ? std::abs(row[i]) : row[i])
             << (i + 1 < row.size() ? ',' : '\n');
    return text.str();
  }


  double
  last_time_in(const std::string &text)
  {
    const auto line_break = text.size() < 2 ? std::string::npos : text.rfind('\n', text.size() - 2);
    if (line_break == std::string::npos)
      return -1;
    return NumberReader()(split(text.substr(line_break + 1), ',')[0]).value_or(0);
  }
} // namespace DGDissipation::internal
