#include "budget/result_folder.h"

#include <algorithm>
#include <filesystem>

#include "base/collective.h"
#include "files/file.h"

namespace DGDissipation::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    std::vector<std::string>
    plot_names()
    {
      std::vector<std::string> names;
      for (const char *const picture : {"dissipation",
                                        "budget",
                                        "spectra",
                                        "spectral_budget",
                                        "statistics",
                                        "histories",
                                        "flow"})
        for (const char *const format : {".png", ".pdf", ".svg"})
          names.push_back(std::string(picture) + format);
      return names;
    }

    void
    carry_over(const fs::path &from, const fs::path &to, const ResultFolder::Action action)
    {
      create_folder(to.parent_path());
      if (action == ResultFolder::Action::move || !fs::is_regular_file(from))
        return fs::rename(from, to);

      std::error_code no_link;
      if (action == ResultFolder::Action::link)
        fs::create_hard_link(fs::canonical(from), to, no_link);
      if (action == ResultFolder::Action::copy || no_link)
        {
          fs::copy_file(from, to);
          File(to, File::Mode::read).synchronize();
        }
    }
  } // namespace


  bool
  ResultFolder::is_plot(const std::string &name)
  {
    const auto names = plot_names();
    return std::find(names.begin(), names.end(), name) != names.end();
  }


  ResultFolder::ResultFolder(std::string folder, MPI_Comm communicator)
    : folder(std::move(folder))
    , communicator(communicator)
  {}


  std::string
  ResultFolder::path(const std::string &name) const
  {
    return fs::path(folder) / name;
  }


  bool
  ResultFolder::has(const std::string &name) const
  {
    bool exists = false;
    run_on_root(communicator, [&] { exists = fs::exists(path(name)); });
    return dealii::Utilities::MPI::max(exists ? 1 : 0, communicator) == 1;
  }


  bool
  ResultFolder::holds(const std::string &name, const std::string &contents) const
  {
    bool is_same = false;
    run_on_root(communicator, [&] { is_same = contents_or_nothing(path(name)) == contents; });
    return dealii::Utilities::MPI::max(is_same ? 1 : 0, communicator) == 1;
  }


  void
  ResultFolder::claim()
  {
    run_on_root(communicator, [&] {
      create_folder(folder);
      if (!lock)
        lock.emplace(path(lock_name));
    });
  }


  void
  ResultFolder::confirm_claim() const
  {
    write_on_root([] {});
  }


  std::string
  ResultFolder::set_aside(
    const std::function<Plan(const std::vector<std::string> &)> &make_plan) const
  {
    fs::path target;
    write_on_root([&] {
      std::vector<std::string> names;
      for (const std::string &name : result_names())
        if (fs::exists(fs::symlink_status(path(name))))
          names.push_back(name);
      const Plan plan = make_plan(names);
      for (unsigned int n = 1; !plan.empty() && (target.empty() || fs::exists(target)); ++n)
        target = path("earlier_" + std::to_string(n));
      for (const auto &[name, action] : plan)
        carry_over(path(name), target / name, action);
    });
    return broadcast(target, communicator);
  }


  std::string
  ResultFolder::move_results_aside() const
  {
    return set_aside([](const std::vector<std::string> &names) {
      Plan plan;
      for (const auto &name : names)
        plan.emplace_back(name, Action::move);
      return plan;
    });
  }


  void
  ResultFolder::replace(const std::string &name,
                        const std::string &contents,
                        const bool         must_last) const
  {
    write_on_root([&] {
      if (contents.empty())
        fs::remove(path(name));
      else
        replace_file(path(name), contents, must_last);
    });
  }


  void
  ResultFolder::append(const std::string &name,
                       std::string       &contents,
                       const std::string &lines,
                       const std::size_t  n_replaced) const
  {
    const std::size_t n_kept = contents.size() - n_replaced;
    if (n_kept == 0)
      replace(name, lines);
    else
      write_on_root(
        [&] { File(path(name), File::Mode::update).replace_end(contents.substr(n_kept), lines); });
    contents.replace(n_kept, n_replaced, lines);
  }


  std::vector<std::string>
  ResultFolder::result_names() const
  {
    std::vector<std::string> names = plot_names();
    names.insert(names.begin(),
                 {budgets,
                  spectral_budgets,
                  spectral_remainders,
                  statistics,
                  sampling_errors,
                  stations,
                  walls,
                  mean_fields,
                  mean_shells,
                  summary});
    return names;
  }


  void
  ResultFolder::write_on_root(const std::function<void()> &action) const
  {
    run_on_root(communicator, [&] {
      if (lock)
        lock->confirm();
      action();
    });
  }
} // namespace DGDissipation::internal
