#include "io/output/output_directory.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "io/system/collective.h"
#include "io/system/file.h"

namespace DGDissipation::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    std::vector<std::string>
    plot_names()
    {
      std::vector<std::string> names;
      for (const char *const picture :
           {"dissipation", "budget", "spectra", "spectral_budget", "statistics"})
        for (const char *const format : {".png", ".pdf", ".svg"})
          names.push_back(std::string(picture) + format);
      return names;
    }

    /// The checkpoint is first, so that a run that is killed while moving them does not resume it.
    std::vector<std::string>
    results_in(const fs::path &folder)
    {
      std::vector<std::string> candidates = plot_names(), names;
      candidates.insert(candidates.begin(),
                        {OutputDirectory::checkpoint,
                         OutputDirectory::budgets,
                         OutputDirectory::spectra,
                         OutputDirectory::spectral_budgets,
                         OutputDirectory::spectral_remainders,
                         OutputDirectory::statistics,
                         OutputDirectory::summary,
                         OutputDirectory::parameters,
                         OutputDirectory::field_index});
      for (const auto &name : candidates)
        if (fs::exists(fs::symlink_status(folder / name)))
          names.push_back(name);

      if (fs::is_directory(folder / OutputDirectory::field_folder))
        for (const auto &file : fs::directory_iterator(folder / OutputDirectory::field_folder))
          if (const std::string name = OutputDirectory::field_folder / file.path().filename();
              OutputDirectory::snapshot_number(name))
            names.push_back(name);
      return names;
    }

    void
    carry_over(const fs::path &from, const fs::path &to, const OutputDirectory::Action action)
    {
      create_folder(to.parent_path());
      if (action == OutputDirectory::Action::move || !fs::is_regular_file(from))
        return fs::rename(from, to);

      std::error_code no_link;
      if (action == OutputDirectory::Action::link)
        fs::create_hard_link(fs::canonical(from), to, no_link);
      if (action == OutputDirectory::Action::copy || no_link)
        {
          fs::copy_file(from, to);
          File(to, File::Mode::read).synchronize();
        }
    }
  } // namespace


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


  bool
  OutputDirectory::is_plot(const std::string &name)
  {
    const auto names = plot_names();
    return std::find(names.begin(), names.end(), name) != names.end();
  }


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
      if (!lock)
        lock.emplace(path(lock_name));
    });
  }


  void
  OutputDirectory::confirm_claim() const
  {
    write_on_root([] {});
  }


  std::string
  OutputDirectory::set_aside(
    const std::function<Plan(const std::vector<std::string> &)> &make_plan) const
  {
    fs::path target;
    write_on_root([&] {
      const Plan plan = make_plan(results_in(folder));
      for (unsigned int n = 1; !plan.empty() && (target.empty() || fs::exists(target)); ++n)
        target = path("earlier_" + std::to_string(n));
      for (const auto &[name, action] : plan)
        carry_over(path(name), target / name, action);
    });
    return broadcast(target, communicator);
  }


  std::string
  OutputDirectory::move_results_aside() const
  {
    return set_aside([](const std::vector<std::string> &names) {
      Plan plan;
      for (const auto &name : names)
        plan.emplace_back(name, Action::move);
      return plan;
    });
  }


  void
  OutputDirectory::replace(const std::string &name, const std::string &contents) const
  {
    write_on_root([&] { replace_file(path(name), contents); });
  }


  void
  OutputDirectory::remove(const std::string &name) const
  {
    write_on_root([&] { fs::remove(path(name)); });
  }


  void
  OutputDirectory::append(const std::string &name, const std::string &lines) const
  {
    write_on_root([&] { File(path(name), File::Mode::update).append(lines); });
  }


  void
  OutputDirectory::write_on_root(const std::function<void()> &action) const
  {
    run_on_root(communicator, [&] {
      if (lock)
        lock->confirm();
      action();
    });
  }
} // namespace DGDissipation::internal
