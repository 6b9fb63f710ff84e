#ifndef dg_dissipation_budget_host_record_h
#define dg_dissipation_budget_host_record_h

#include <dg_dissipation/budget/budget_row.h>
#include <dg_dissipation/budget/verdict.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "budget/spectral_budget.h"
#include "budget/statistics.h"

namespace DGDissipation::internal
{
  /// The rows, shells and averages of an EnergyBudget, and their files. Functions are collective.
  class HostRecord
  {
  public:
    HostRecord(const std::string &directory, bool is_compressible, MPI_Comm communicator);

    /// Throws InputError if it is too late for another term, or the name is taken. A force has
    /// none.
    void
    declare_term(const std::optional<std::string> &name, bool has_place);

    void
    average_from(double start_time);

    enum class Series
    {
      rows,
      shells
    };

    /**
     * Throws InputError unless @p time is later than the last of the @p series. But that time
     * itself may come once more after load(), and then the answer is false.
     */
    bool
    is_new(Series series, double time);

    bool
    takes_sample(const double time) const
    {
      return record.statistics_start && time >= *record.statistics_start;
    }

    /// Throws InputError if the averages so far belong to another @p grid.
    void
    check_grid(const ProfileGrid &grid) const;

    /// Without @p has_rate, -dK/dt comes from the neighboring rows.
    void
    add_row(BudgetRow row, bool has_rate);

    void
    add_sample(double time, const std::vector<double> &sample, const ProfileGrid &grid);

    void
    add_shells(const SpectralBudget &budget);

    /// Each sample with all dissipation of its row at the end, as Statistics takes it.
    BatchMeans
    averages() const;

    /// Whether a Dirichlet boundary had any power in the rows of the samples.
    bool
    have_walls_moved() const;

    void
    write_summary(const Verdict &of_rows, const std::optional<Statistics> &statistics) const;

    Verdict
    verdict(double viscosity) const;

    BudgetRow
    row(std::size_t number) const;

    std::size_t
    n_rows() const
    {
      return rows.rows.size();
    }

    bool
    has_averages() const
    {
      return !record.averages.batches.empty();
    }

    void
    save(const std::string &filename) const;

    void
    load(const std::string &filename);

    const bool is_compressible;

    /// The terms that have a loss by cell.
    std::vector<std::string> placed_terms;

  private:
    /// Before the first write, sets aside what is in the folder unless it is this record.
    void
    open_folder();

    /// From the text of a file, or not at all.
    void
    restore(const std::string &text);

    /// What a stored record must share with this one.
    std::string
    describe_terms() const;

    const MPI_Comm communicator;
    ResultFolder   folder;
    bool           is_open = false, may_keep_files = false, has_force = false;

    BudgetRecord record;

    /// The numbers that the text of #record stands for.
    CsvTable rows, shells;

    /// The rows whose -dK/dt still waits for a neighbor.
    std::vector<std::size_t> estimated_rows;

    /// The viscosity and the points of the ProfileGrid that the averages belong to.
    std::vector<double> averaged_on;

    /// The last argument of average_from().
    std::optional<double> wanted_start;

    /// By Series.
    std::array<bool, 2> may_repeat{};
  };
} // namespace DGDissipation::internal

#endif
