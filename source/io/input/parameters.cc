#include "io/input/parameters.h"

#include <algorithm>
#include <filesystem>
#include <sstream>

#include "base/errors.h"
#include "base/text.h"
#include "io/input/boundary_entries.h"
#include "io/input/entry_names.h"
#include "io/input/parameter_entries.h"
#include "io/input/prm_syntax.h"
#include "io/input/start_entries.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Makes the paths in a value independent of the file that it stands in.
    std::string
    complete_value(const std::string &name, const Statement &statement, const std::string &file)
    {
      const std::string &value    = *statement.value;
      const auto         absolute = [&](const std::string &path) -> std::string {
        return path.empty() ? "" : std::filesystem::absolute(resolve_path(path, statement.file));
      };
      if (name == "Mesh/File" || name == "Flow/Initial state" ||
          (name == "Flow/Initial spectrum" &&
           EntryReaders::is_spectrum_file(value, statement.file)))
        return absolute(value);
      if (name == "Flow/Initial grid")
        {
          std::vector<std::string> files = split(value, ';');
          std::transform(files.begin(), files.end(), files.begin(), absolute);
          return join(files, "; ");
        }
      if (name == "Output/Directory" && value.empty() && !file.empty())
        return "results" / std::filesystem::path(file).stem();
      return name == "Output/Directory" ? resolve_path(value, "") : value;
    }

    /// Reads the last of @p statements. An earlier one in the same file must say the same.
    void
    read_entry(const ParameterEntry         &entry,
               const std::vector<Statement> &statements,
               const std::string            &file,
               Parameters                   &parameters)
    {
      const auto read = [&](const Statement &statement, Parameters &target) {
        try
          {
            return entry.read(
              target.values[entry.name] = complete_value(entry.name, statement, file), target);
          }
        catch (const InputError &error)
          {
            throw InputError((statements.empty() ? "The default" : statement.origin() + ":") + " " +
                             entry.name + " = " + quote(*statement.value) + ": " + error.what());
          }
      };

      std::map<std::string, std::vector<const Statement *>> by_file;
      for (const auto &statement : statements)
        by_file[statement.file].push_back(&statement);
      for (const auto &[name, in_file] : by_file)
        {
          const Statement &first   = *in_file.front();
          const auto       differs = [&](const Statement *other) {
            return other->value != first.value;
          };
          if (std::none_of(in_file.begin(), in_file.end(), differs))
            continue;

          Parameters        scratch = parameters;
          const std::string meaning = read(first, scratch);
          for (const Statement *const other : in_file)
            if (differs(other) && read(*other, scratch) != meaning)
              throw InputError(other->origin() + ": " + entry.name + " is set twice, to " +
                               quote(*other->value) + " here and to " + quote(*first.value) +
                               " before (" + first.origin() + "). Remove one of them.");
        }

      const std::string canonical = read(
        statements.empty() ? Statement{entry.name, entry.default_value, "", 0} : statements.back(),
        parameters);
      if (entry.on_resume == ParameterEntry::OnResume::fixed)
        parameters.identity[identity_name(entry.name)] = canonical;
    }

    std::string
    as_comment(const std::string &text, const std::string &indent)
    {
      constexpr std::size_t width = 90;

      std::string        result, line = indent + "#";
      std::istringstream words(text);
      for (std::string word; words >> word; line += " " + word)
        if (line.size() + word.size() >= width)
          {
            result += line + "\n";
            line = indent + "#";
          }
      return result + line + "\n";
    }
  } // namespace


  Parameters
  read_parameters(const std::string              &file,
                  const std::vector<std::string> &overrides,
                  MPI_Comm                        communicator)
  {
    Parameters             parameters;
    std::vector<Statement> statements;
    if (!file.empty())
      statements = read_statements(file, parameters.warnings, communicator);
    if (!file.empty() && statements.empty())
      parameters.warnings.push_back(file + " sets no entry, so the defaults apply.");
    for (const auto &text : overrides)
      statements.push_back(parse_override(text));

    const std::vector<Boundary> boundaries = parameters.mesh.boundaries =
      named_boundaries(statements);
    std::map<std::string, std::vector<Statement>> by_name;
    for (const auto &statement : statements)
      by_name[look_up(statement.name, !statement.value, statement.origin(), boundaries)].push_back(
        statement);
    parameters.mesh.has_chosen_ends = by_name.count("Mesh/Boundary") > 0;

    for (const auto &entry : parameter_entries(boundaries))
      read_entry(entry, by_name[entry.name], file, parameters);
    return parameters;
  }


  std::string
  print_parameters(const Parameters &parameters)
  {
    std::string              text;
    std::vector<std::string> open;
    const auto               indent = [&] {
      return std::string(2 * open.size(), ' ');
    };
    for (const auto &entry : parameter_entries(parameters.mesh.boundaries))
      {
        std::vector<std::string> path = split(entry.name, '/');
        path.pop_back();
        while (open.size() > path.size() || !std::equal(open.begin(), open.end(), path.begin()))
          {
            open.pop_back();
            text += indent() + "end\n";
          }
        text += text.empty() ? "" : "\n";
        for (; open.size() < path.size(); open.push_back(path[open.size()]))
          text += indent() + "subsection " + path[open.size()] + "\n";

        const bool may_change = entry.on_resume == ParameterEntry::OnResume::may_change;
        text += as_comment(entry.documentation + (may_change ? " May change on --resume." : ""),
                           indent());
        text += indent() +
                trim("set " + leaf_of(entry.name) + " = " +
                     escape_value(parameters.values.at(entry.name))) +
                "\n";
      }
    return text + "end\n";
  }


  std::string
  get_parameter(const Parameters &parameters, const std::string &name)
  {
    return parameters.values.at(look_up(name, false, "--get", parameters.mesh.boundaries));
  }
} // namespace DGDissipation::internal
