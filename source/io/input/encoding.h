#ifndef dg_dissipation_io_input_encoding_h
#define dg_dissipation_io_input_encoding_h

#include <optional>
#include <string>

namespace DGDissipation::internal
{
  /// Converts from an encoding that iconv knows. Returns nothing if the bytes are not valid in it.
  std::optional<std::string>
  to_utf8(std::string bytes, const char *encoding);

  /**
   * Undoes what editors do to a text file: UTF-16 and UTF-32, byte-order marks, other line ends,
   * and spaces that do not break. Bytes of a legacy code page stay, since a comment may hold any.
   * Throws InputError if this is not text.
   */
  std::string
  decode_text(std::string bytes, const std::string &file_name);
} // namespace DGDissipation::internal

#endif
