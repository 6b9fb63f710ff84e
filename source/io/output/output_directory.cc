#include "io/output/output_directory.h"

#include <unistd.h>

#include <filesystem>
#include <vector>

#include "base/errors.h"
#include "io/system/collective.h"

namespace DGDissipation::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    bool
    is_snapshot(const fs::path &file)
    {
      const std::string stem = file.stem(), prefix = OutputDirectory::field_prefix;
      return (file.extension() == ".vtu" || file.extension() == ".pvtu") &&
             stem.rfind(prefix, 0) == 0 &&
             stem.find_first_not_of("0123456789.", prefix.size()) == std::string::npos;
    }

    /// The checkpoint is first, so that a run that is killed while moving them does not resume it.
    std::vector<fs::path>
    results_in(const fs::path &folder)
    {
      std::vector<fs::path> names;
      for (const char *const name : {OutputDirectory::checkpoint,
                                     OutputDirectory::budgets,
                                     OutputDirectory::spectra,
                                     OutputDirectory::parameters,
                                     OutputDirectory::field_index,
                                     // The pictures of scripts/plot.
                                     "dissipation.png",
                                     "budget.png",
                                     "spectra.png"})
        if (fs::exists(fs::symlink_status(folder / name)))
          names.emplace_back(name);

      if (fs::is_directory(folder / OutputDirectory::field_folder))
        for (const auto &file : fs::directory_iterator(folder / OutputDirectory::field_folder))
          if (is_snapshot(file.path()))
            names.push_back(OutputDirectory::field_folder / file.path().filename());
      return names;
    }
  } // namespace


  OutputDirectory::OutputDirectory(std::string folder, MPI_Comm communicator)
    : folder(std::move(folder))
    , communicator(communicator)
  {}


  std::string
  OutputDirectory::path(const std::string &name) const
  {
    return fs::path(folder) / name;
  }


  bool
  OutputDirectory::has(const std::string &name) const
  {
    int exists = 0;
    run_on_root(communicator, [&] { exists = fs::exists(path(name)); });
    MPI_Bcast(&exists, 1, MPI_INT, 0, communicator);
    return exists != 0;
  }


  void
  OutputDirectory::claim()
  {
    run_on_root(communicator, [&] {
      create_folder(folder);
      lock.emplace(folder, File::Mode::read);

      // The ranks of a run that has just been killed may take a few seconds to go.
      for (unsigned int attempt = 0; !lock->try_lock(); ++attempt)
        {
          if (attempt == 50)
            throw RunError("Another run is writing to " + folder +
                           ". Stop it, or set another Output/Directory.");
          usleep(100'000);
        }
    });
  }


  std::string
  OutputDirectory::move_results_aside() const
  {
    fs::path target;
    run_on_root(communicator, [&] {
      const auto names = results_in(folder);
      for (unsigned int n = 1; !names.empty() && (target.empty() || fs::exists(target)); ++n)
        target = path("earlier_" + std::to_string(n));
      for (const auto &name : names)
        {
          create_folder((target / name).parent_path());
          fs::rename(folder / name, target / name);
        }
    });
    return broadcast(target, communicator);
  }


  void
  OutputDirectory::replace(const std::string &name, const std::string &contents) const
  {
    run_on_root(communicator, [&] { replace_file(path(name), contents); });
  }


  void
  OutputDirectory::append(const std::string &name, const std::string &lines) const
  {
    run_on_root(communicator, [&] { File(path(name), File::Mode::update).append(lines); });
  }
} // namespace DGDissipation::internal
