#include "io/output/output_directory.h"

#include <cstdlib>
#include <filesystem>

namespace DGDissipation::internal
{
  namespace fs = std::filesystem;

  std::optional<std::size_t>
  OutputDirectory::snapshot_number(const std::string &name)
  {
    const fs::path    file = name;
    const std::string stem = file.stem(), prefix = field_prefix;
    if ((file.extension() != ".vtu" && file.extension() != ".pvtu") || stem.rfind(prefix, 0) != 0 ||
        stem.find_first_not_of("0123456789.", prefix.size()) != std::string::npos)
      return std::nullopt;
    return std::strtoull(stem.c_str() + prefix.size(), nullptr, 10);
  }


  std::vector<std::string>
  OutputDirectory::result_names() const
  {
    // The checkpoint is first, so that a run that is killed while moving them does not resume it.
    std::vector<std::string> names = ResultFolder::result_names();
    names.insert(names.begin(), checkpoint);
    names.insert(names.end(), {spectra, parameters, field_index});
    names.insert(names.end(), histories.begin(), histories.end());

    if (fs::is_directory(path(field_folder)))
      for (const auto &file : fs::directory_iterator(path(field_folder)))
        if (const std::string name = field_folder / file.path().filename(); snapshot_number(name))
          names.push_back(name);
    return names;
  }
} // namespace DGDissipation::internal
