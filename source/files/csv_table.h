#ifndef dg_dissipation_files_csv_table_h
#define dg_dissipation_files_csv_table_h

#include <string>
#include <vector>

namespace DGDissipation::internal
{
  /// Numbers under named columns, as all result tables are. Their text has 16 digits.
  struct CsvTable
  {
    /// Throws InputError for a row that is not one number per column.
    static CsvTable
    parse(const std::string &text);

    bool
    has(const std::string &name) const;

    /// Zeros if there is no such column.
    std::vector<double>
    column(const std::string &name) const;

    std::string
    header() const;

    std::string
    lines() const;

    std::vector<std::string>         names;
    std::vector<std::vector<double>> rows = {};
  };

  /// The number that starts the last line of @p text, or -1 if it has no more than a header.
  double
  last_time_in(const std::string &text);
} // namespace DGDissipation::internal

#endif
