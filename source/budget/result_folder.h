#ifndef dg_dissipation_budget_result_folder_h
#define dg_dissipation_budget_result_folder_h

#include <deal.II/base/mpi.h>

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "files/lock_file.h"

namespace DGDissipation::internal
{
  /// The folder of one run. Functions that touch the disk are collective, and throw RunError.
  class ResultFolder
  {
  public:
    static constexpr const char *budgets             = "dissipation.csv";
    static constexpr const char *spectral_budgets    = "spectral_budget.csv";
    static constexpr const char *spectral_remainders = "spectral_remainder.csv";
    static constexpr const char *statistics          = "statistics.csv";
    static constexpr const char *sampling_errors     = "statistics_errors.csv";
    static constexpr const char *stations            = "stations.csv";
    static constexpr const char *walls               = "walls.csv";
    static constexpr const char *mean_fields         = "statistics.vtu";
    static constexpr const char *mean_shells         = "mean_spectral_budget.csv";
    static constexpr const char *summary             = "summary.json";
    static constexpr const char *lock_name           = "run.lock";

    enum class Action
    {
      move,
      copy,
      /// Copies without taking space, where the file system has hard links.
      link
    };

    /// What happens to which file on its way into a subfolder.
    using Plan = std::vector<std::pair<std::string, Action>>;

    /// Whether @p name is that of a picture by the plot command.
    static bool
    is_plot(const std::string &name);

    ResultFolder(std::string folder, MPI_Comm communicator);

    virtual ~ResultFolder() = default;

    std::string
    path(const std::string &name) const;

    bool
    has(const std::string &name) const;

    /// Whether the file has these contents. One that is missing counts as empty.
    bool
    holds(const std::string &name, const std::string &contents) const;

    /// Creates the folder, and keeps other runs out of it while this object lives.
    void
    claim();

    /// Throws if the folder was claimed, and another run has taken it over.
    void
    confirm_claim() const;

    /**
     * Rank zero gets a plan for the files that runs have written, and carries it out in a new
     * subfolder. Returns the path of that, or nothing if the plan is empty.
     */
    std::string
    set_aside(const std::function<Plan(const std::vector<std::string> &)> &make_plan) const;

    /// Sets all files of an earlier run aside, and no others.
    std::string
    move_results_aside() const;

    /// See replace_file(). Without @p contents the file is removed.
    void
    replace(const std::string &name, const std::string &contents, bool must_last = true) const;

    /// Adds @p lines to a file and to our copy of its @p contents, in the place of the last @p
    /// n_replaced bytes.
    void
    append(const std::string &name,
           std::string       &contents,
           const std::string &lines,
           std::size_t        n_replaced = 0) const;

  protected:
    /// The files that a run may have written, in the order in which they are set aside.
    virtual std::vector<std::string>
    result_names() const;

  private:
    void
    write_on_root(const std::function<void()> &action) const;

    const std::string       folder;
    MPI_Comm                communicator;
    std::optional<LockFile> lock;
  };
} // namespace DGDissipation::internal

#endif
