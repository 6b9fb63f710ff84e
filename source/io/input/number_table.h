#ifndef dg_dissipation_io_input_number_table_h
#define dg_dissipation_io_input_number_table_h

#include <optional>
#include <string>
#include <vector>

namespace DGDissipation::internal
{
  /// A table of numbers, as people, programs and spreadsheets write one.
  struct NumberTable
  {
    /**
     * Takes any of the usual separators, encodings and comments, decimal commas, and text above and
     * below the rows. Throws InputError, which starts with @p name, for what is ambiguous.
     */
    NumberTable(const std::string &bytes, const std::string &name);

    struct Row
    {
      unsigned int line;

      /// As they are written, and as numbers if they are.
      std::vector<std::string>           cells;
      std::vector<std::optional<double>> numbers;
    };

    std::vector<Row> rows;

    /// The lines above the rows with a cell for each column, upwards. In lower case, without units.
    std::vector<Row> headers;

    /// Whether a cell says that it has no value.
    static bool
    is_gap(const std::string &cell);
  };
} // namespace DGDissipation::internal

#endif
