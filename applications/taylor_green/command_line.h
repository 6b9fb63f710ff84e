#ifndef dg_dissipation_taylor_green_command_line_h
#define dg_dissipation_taylor_green_command_line_h

#include <optional>
#include <string>
#include <vector>

namespace DGDissipation::internal
{
  struct CommandLine
  {
    /// Throws InputError.
    explicit CommandLine(const std::vector<std::string> &arguments);

    static const char *const usage;

    std::string              file;
    std::vector<std::string> overrides;

    /// The entry that --get asks for.
    std::optional<std::string> query;

    bool resume           = false;
    bool help             = false;
    bool version          = false;
    bool print_parameters = false;
  };
} // namespace DGDissipation::internal

#endif
