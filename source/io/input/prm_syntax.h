#ifndef dg_dissipation_io_input_prm_syntax_h
#define dg_dissipation_io_input_prm_syntax_h

#include <mpi.h>

#include <optional>
#include <string>
#include <vector>

namespace DGDissipation::internal
{
  /// A `set` or `subsection` line of a .prm file, or a --set option.
  struct Statement
  {
    /// With its subsections, as in "Mesh/Cells".
    std::string name;

    /// A subsection has none.
    std::optional<std::string> value;

    /// Empty for the command line.
    std::string  file;
    unsigned int line = 0;

    /// Where this stands, for a message.
    std::string
    origin() const;
  };

  /**
   * Reads deal.II's .prm syntax: `subsection`, `end`, `set`, `include`, comments and continued
   * lines. ParameterHandler cannot serve, since it neither ignores letter case nor tells where an
   * entry was set. Only rank zero opens files. Throws InputError.
   */
  std::vector<Statement>
  read_statements(const std::string        &file,
                  std::vector<std::string> &warnings,
                  MPI_Comm                  communicator);

  /// Reads "Section/Name=value".
  Statement
  parse_override(const std::string &text);

  /// Writes `\xe9` for each byte that a line of UTF-8 would not keep. A file may have such bytes.
  std::string
  escape_bytes(const std::string &text);

  /// The form in which read_statements() reads @p value back.
  std::string
  escape_value(const std::string &value);

  /// Expands "~/", and takes a relative @p path from the folder of @p file, if there is one.
  std::string
  resolve_path(const std::string &path, const std::string &file);
} // namespace DGDissipation::internal

#endif
