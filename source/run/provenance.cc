#include "run/provenance.h"

#include <cstdint>
#include <set>

#include "base/collective.h"
#include "base/errors.h"
#include "files/file.h"
#include "io/input/parameter_entries.h"
#include "io/output/checksum.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// A value that does not go with the other entries stays as it is.
    std::string
    normalized(const ParameterEntry &entry, const std::string &value, Parameters scratch)
    {
      try
        {
          return entry.read(value, scratch);
        }
      catch (const InputError &)
        {
          return value;
        }
    }
  } // namespace


  Entries
  identify(const Parameters &parameters, MPI_Comm communicator)
  {
    Entries identity = parameters.identity;
    if (parameters.mesh.file.empty())
      return identity;

    std::uint64_t checksum = 0;
    run_on_root(communicator, [&] {
      File input(parameters.mesh.file, File::Mode::read);
      for (std::string bytes; !(bytes = input.read(1 << 20)).empty();)
        checksum = crc(bytes, checksum);
    });
    identity["Mesh/File"] =
      broadcast("a file with CRC-32 " + std::to_string(checksum), communicator);
    return identity;
  }


  Entries
  adjustable_entries(const Parameters &parameters)
  {
    const std::set<std::string> without_effect{"Time/End time",
                                               "Time/Wall time limit",
                                               "Output/Directory",
                                               "Output/Checkpoint interval",
                                               "Statistics/Stations"};

    Entries entries;
    for (const auto &entry : parameter_entries())
      if (entry.on_resume == ParameterEntry::OnResume::may_change &&
          without_effect.count(entry.name) == 0)
        entries[entry.name] = normalized(entry, parameters.values.at(entry.name), parameters);
    return entries;
  }


  Entries
  default_entries(const Parameters &parameters)
  {
    Entries entries;
    for (const auto &entry : parameter_entries())
      entries[entry.name] = normalized(entry, entry.default_value, parameters);
    return entries;
  }


  std::string
  describe_run(const Parameters &parameters, const RunRecord &record)
  {
    // The sweeps of the Python package read these comments.
    std::string comments;
    if (!parameters.mesh.file.empty())
      comments = "# Mesh/File was " + record.parameters.at("Mesh/File") + "\n";
    if (record.origin)
      comments +=
        (!parameters.initial_state.empty() ?
           "# Flow/Initial state was a checkpoint with the checksum " :
         parameters.spectrum_file.empty() ? "# Flow/Initial grid was a file with CRC-32 " :
                                            "# Flow/Initial spectrum was a file with CRC-32 ") +
        std::to_string(*record.origin) + "\n";
    for (const auto &change : record.changes)
      comments.append("# Resumed ").append(change).append("\n");
    return comments + (comments.empty() ? "" : "\n") + print_parameters(parameters);
  }
} // namespace DGDissipation::internal
