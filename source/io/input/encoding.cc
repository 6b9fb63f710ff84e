#include "io/input/encoding.h"

#include <iconv.h>

#include <cstdint>

#include "base/errors.h"
#include "base/text.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Without a byte-order mark, the zero bytes of the first character, which is ASCII, tell.
    const char *
    wide_encoding(const std::string_view bytes)
    {
      using namespace std::string_view_literals;
      if (bytes.size() < 2)
        return nullptr;
      if (bytes.substr(0, 2) == "\0\0"sv)
        return "UTF-32BE";
      if (bytes.substr(0, 2) == "\xFE\xFF" || bytes[0] == '\0')
        return "UTF-16BE";
      if (bytes.substr(0, 2) == "\xFF\xFE" || bytes[1] == '\0')
        return bytes.substr(2, 2) == "\0\0"sv ? "UTF-32LE" : "UTF-16LE";
      return nullptr;
    }
  } // namespace


  std::optional<std::string>
  to_utf8(std::string bytes, const char *const encoding)
  {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1)
      return {};

    std::string result(3 * bytes.size(), '\0');
    char       *in = bytes.data(), *out = result.data();
    std::size_t n_in = bytes.size(), n_out = result.size();
    iconv(converter, &in, &n_in, &out, &n_out);
    iconv_close(converter);
    if (n_in > 0)
      return {};
    result.resize(result.size() - n_out);
    return result;
  }


  std::string
  decode_text(std::string bytes, const std::string &file_name)
  {
    const char *const encoding = wide_encoding(bytes);
    auto              text     = encoding ? to_utf8(std::move(bytes), encoding) : std::move(bytes);
    if (!text || text->find('\0') != std::string::npos)
      throw InputError(file_name + " is not a text file. Save it as plain text in UTF-8.");

    for (const auto &[from, to] : {std::pair{"\r\r\n", "\n"},
                                   {"\r\n", "\n"},
                                   {"\r", "\n"},
                                   {"\x1A", ""}, // the end-of-file mark of DOS
                                   {"\uFEFF", ""},
                                   {"\u200B", ""},
                                   {"\u00A0", " "},
                                   {"\u202F", " "}})
      text = replace_all(*text, from, to);
    return *text;
  }
} // namespace DGDissipation::internal
