#ifndef dg_dissipation_io_output_output_directory_h
#define dg_dissipation_io_output_output_directory_h

#include <mpi.h>

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/system/lock_file.h"

namespace DGDissipation::internal
{
  /// The folder of one run. Functions that touch the disk are collective, and throw RunError.
  class OutputDirectory
  {
  public:
    static constexpr const char *budgets             = "dissipation.csv";
    static constexpr const char *spectra             = "spectra.csv";
    static constexpr const char *spectral_budgets    = "spectral_budget.csv";
    static constexpr const char *spectral_remainders = "spectral_remainder.csv";
    static constexpr const char *statistics          = "statistics.csv";
    static constexpr const char *summary             = "summary.json";
    static constexpr const char *parameters          = "effective_parameters.prm";
    static constexpr const char *checkpoint          = "checkpoint.bin";
    static constexpr const char *field_index         = "fields.pvd";
    static constexpr const char *lock_name           = "run.lock";

    /// Snapshots are fields/flow_NUMBER.pvtu, with the pieces fields/flow_NUMBER.RANK.vtu.
    static constexpr const char *field_folder = "fields";
    static constexpr const char *field_prefix = "flow_";

    enum class Action
    {
      move,
      copy,
      /// Copies without taking space, where the file system has hard links.
      link
    };

    /// What happens to which file on its way into a subfolder.
    using Plan = std::vector<std::pair<std::string, Action>>;

    /// Nothing unless @p name is that of a snapshot or one of its pieces.
    static std::optional<std::size_t>
    snapshot_number(const std::string &name);

    /// Whether @p name is that of a picture by scripts/plot.
    static bool
    is_plot(const std::string &name);

    OutputDirectory(std::string folder, MPI_Comm communicator);

    std::string
    path(const std::string &name) const;

    bool
    has(const std::string &name) const;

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

    void
    replace(const std::string &name, const std::string &contents) const;

    /// If it exists.
    void
    remove(const std::string &name) const;

    void
    append(const std::string &name, const std::string &lines) const;

  private:
    void
    write_on_root(const std::function<void()> &action) const;

    const std::string       folder;
    MPI_Comm                communicator;
    std::optional<LockFile> lock;
  };
} // namespace DGDissipation::internal

#endif
