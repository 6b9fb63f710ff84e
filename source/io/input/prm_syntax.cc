#include "io/input/prm_syntax.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <sstream>

#include "base/collective.h"
#include "base/errors.h"
#include "base/text.h"
#include "files/file.h"
#include "io/input/encoding.h"

namespace DGDissipation::internal
{
  namespace
  {
    // The limits hold for a file with all that it includes, and so bound time and memory.
    constexpr std::size_t  max_prm_size     = 1 << 20;
    constexpr unsigned int max_includes     = 100;
    constexpr std::size_t  max_statements   = 2000;
    constexpr std::size_t  max_section_name = 200;

    /// The first word in lower case, and the rest.
    std::pair<std::string, std::string>
    split_keyword(const std::string &line)
    {
      const auto end = std::min(line.find_first_of(" \t"), line.size());
      return {fold(line.substr(0, end)), trim(line.substr(end))};
    }

    /// Removes the comment, and returns whether the line ends in a backslash, which goes too.
    bool
    strip_line(std::string &line)
    {
      auto comment = line.find('#');
      while (comment != std::string::npos && comment > 0 && line[comment - 1] == '\\')
        comment = line.find('#', comment + 1);
      line = trim(replace_all(line.substr(0, comment), "\\#", "#"));

      const bool continues = comment == std::string::npos && !line.empty() && line.back() == '\\';
      if (continues)
        line.pop_back();
      return continues;
    }

    bool
    is_escaped_byte(const std::string &text, const std::size_t i)
    {
      return text.compare(i, 2, "\\x") == 0 &&
             text.find_first_not_of("0123456789abcdef", i + 2) >= i + 4 && i + 4 <= text.size();
    }

    std::string
    unescape_bytes(std::string text)
    {
      for (std::size_t i = 0; i < text.size(); ++i)
        if (is_escaped_byte(text, i) && text.compare(i, 4, "\\x00") != 0)
          text.replace(i, 4, 1, static_cast<char>(std::stoi(text.substr(i + 2, 2), nullptr, 16)));
      return text;
    }

    class PrmReader
    {
    public:
      PrmReader(std::vector<std::string> &warnings, MPI_Comm communicator)
        : warnings(warnings)
        , communicator(communicator)
      {}

      void
      read(const std::string &file)
      {
        open_files.push_back(std::filesystem::path(file).lexically_normal());
        const std::size_t  outer_depth = sections.size();
        std::istringstream text(load(file));
        Statement          place{"", {}, file, 0};
        unsigned int       n_lines = 0;
        for (std::string line; std::getline(text, line);)
          {
            place.line = ++n_lines;
            for (bool continues = strip_line(line); continues; ++n_lines)
              {
                std::string next;
                std::getline(text, next);
                continues          = strip_line(next);
                const auto keyword = split_keyword(next).first;
                if (keyword == "set" || keyword == "end")
                  fail(place, "the final backslash joins this line to the next. Remove it.");
                line += next;
              }
            if (!line.empty())
              interpret(in_utf8(line, place), place, outer_depth);
            if (statements.size() > max_statements)
              fail(place, "there are more than " + std::to_string(max_statements) + " entries.");
          }
        if (sections.size() > outer_depth)
          fail(sections.back(), "the subsection " + quote(sections.back().name) + " has no 'end'.");
        open_files.pop_back();
      }

      std::vector<Statement> statements;

    private:
      [[noreturn]] static void
      fail(const Statement &place, const std::string &cause)
      {
        throw InputError(place.origin() + ": " + cause);
      }

      std::string
      load(const std::string &file)
      {
        std::string bytes;
        try
          {
            run_on_root(communicator,
                        [&] { bytes = File(file, File::Mode::read).read(max_prm_size + 1); });
          }
        catch (const RunError &error)
          {
            throw InputError(error.what());
          }
        bytes = broadcast(bytes, communicator);
        n_bytes += bytes.size();
        if (n_bytes > max_prm_size)
          throw InputError(file + " exceeds 1 MiB, the limit for a parameter file with all that it "
                                  "includes.");
        return decode_text(bytes, file);
      }

      std::string
      in_utf8(const std::string &line, const Statement &place)
      {
        if (to_utf8(line, "UTF-8"))
          return line;
        const auto converted = to_utf8(line, "WINDOWS-1252");
        if (!converted)
          fail(place, "the encoding of this line is unknown. Save the file as UTF-8.");
        warnings.push_back(place.origin() + ": this line is not UTF-8, and is read as Latin-1: " +
                           quote(*converted));
        return trim(decode_text(*converted, place.file));
      }

      void
      interpret(const std::string &line, Statement statement, const std::size_t outer_depth)
      {
        const auto [keyword, rest] = split_keyword(line);
        const auto equals          = rest.find('=');
        statement.name             = sections.empty() ? "" : sections.back().name + "/";

        if (keyword == "set" && equals != std::string::npos)
          {
            statement.name += trim(rest.substr(0, equals));
            statement.value = unescape_bytes(trim(rest.substr(equals + 1)));
            statements.push_back(statement);
          }
        else if (keyword == "subsection" && !rest.empty())
          {
            if (!sections.empty() && fold(sections.back().name) != "boundaries")
              fail(statement,
                   "the subsection " + quote(sections.back().name) +
                     " needs an 'end' before the next begins.");
            if (rest.size() > max_section_name)
              fail(statement, "the name of the subsection " + quote(rest) + " is too long.");
            statement.name += rest;
            statements.push_back(statement);
            sections.push_back(statement);
          }
        else if (keyword == "end" && rest.empty())
          {
            if (sections.size() == outer_depth)
              fail(statement, "this 'end' closes no subsection.");
            sections.pop_back();
          }
        else if (keyword == "include" && !rest.empty())
          {
            if (++n_includes > max_includes)
              fail(statement,
                   "more than " + to_text(max_includes) +
                     " files are included. Does one include itself?");
            const std::filesystem::path path = resolve_path(rest, statement.file);
            if (std::count(open_files.begin(), open_files.end(), path.lexically_normal()) > 0)
              fail(statement, quote(rest) + " would include itself.");
            read(path);
          }
        else if (!line.empty())
          fail(statement,
               "expected 'set NAME = VALUE', 'subsection NAME' or 'end', but found " + quote(line) +
                 ".");
      }

      std::vector<std::string> &warnings;
      MPI_Comm                  communicator;
      std::vector<Statement>    sections;
      unsigned int              n_includes = 0;
      std::size_t               n_bytes    = 0;

      /// The file being read, and those that include it.
      std::vector<std::filesystem::path> open_files;
    };
  } // namespace


  std::string
  Statement::origin() const
  {
    return file.empty() ? "--set" : file + ", line " + std::to_string(line);
  }


  std::vector<Statement>
  read_statements(const std::string        &file,
                  std::vector<std::string> &warnings,
                  MPI_Comm                  communicator)
  {
    PrmReader reader(warnings, communicator);
    reader.read(file);
    return reader.statements;
  }


  Statement
  parse_override(const std::string &text)
  {
    const auto equals = text.find('=');
    if (equals == std::string::npos || text.find_first_of("\n\r") != std::string::npos)
      throw InputError("--set expects one line of the form \"Section/Name=value\", but got " +
                       quote(text) + ".");
    return {trim(text.substr(0, equals)), trim(text.substr(equals + 1)), "", 0};
  }


  std::string
  escape_bytes(const std::string &text)
  {
    // An editor's marks would not survive decode_text().
    const bool is_plain =
      to_utf8(text, "UTF-8") && decode_text("  " + text, "A value") == "  " + text;

    std::string result;
    for (std::size_t i = 0; i < text.size(); ++i)
      if (const auto byte = static_cast<unsigned char>(text[i]);
          (byte < ' ' && byte != '\t') || (byte <= ' ' && (i == 0 || i + 1 == text.size())) ||
          (byte > '~' && !is_plain) || is_escaped_byte(text, i))
        result += {'\\', 'x', "0123456789abcdef"[byte / 16], "0123456789abcdef"[byte % 16]};
      else
        result += text[i];
    return result;
  }


  std::string
  escape_value(const std::string &value)
  {
    // An empty comment keeps a final backslash from continuing the line.
    return replace_all(escape_bytes(value), "#", "\\#") +
           (!value.empty() && value.back() == '\\' ? " #" : "");
  }


  std::string
  resolve_path(const std::string &path, const std::string &file)
  {
    const char *const home = std::getenv("HOME");
    if (home != nullptr && path.rfind("~/", 0) == 0)
      return home + path.substr(1);
    return std::filesystem::path(file).parent_path() / path;
  }
} // namespace DGDissipation::internal
