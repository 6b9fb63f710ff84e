#ifndef dg_dissipation_budget_batch_means_h
#define dg_dissipation_budget_batch_means_h

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace DGDissipation::internal
{
  struct Estimate
  {
    double value = 0;

    /// The standard error, if there are enough batches to tell it.
    std::optional<double> error;
  };

  /**
   * The time average of a vector of numbers, in consecutive batches of samples. When there are too
   * many, neighbors merge. So the batches depend on the number of samples alone, and neither on the
   * end time nor on where the run was interrupted.
   */
  struct BatchMeans
  {
    static constexpr std::size_t max_batches = 16, min_batches_for_error = 8;

    struct Batch
    {
      std::uint64_t       n_samples = 0;
      std::vector<double> sums;
    };

    using Figures = std::function<std::vector<double>(const std::vector<double> &means)>;

    void
    add(double time, const std::vector<double> &sample);

    std::uint64_t
    n_samples() const;

    /// Over all samples, or over all but those of one batch.
    std::vector<double>
    means(const Batch *left_out = nullptr) const;

    /// Functions of the means, with errors from the jackknife over the batches.
    std::vector<Estimate>
    estimate(const Figures &figures) const;

    /**
     * By how much a linear function of the means changes from the first sample to the last, along
     * the line that fits the batches best. Zero if that is within four standard errors.
     */
    double
    trend(const std::function<double(const std::vector<double> &means)> &figure) const;

    /// Whether add() could have led here.
    bool
    is_consistent() const;

    /// The times of the first and of the last sample.
    double first_time = 0, last_time = 0;

    /// All but the last are equally long.
    std::vector<Batch> batches;
  };
} // namespace DGDissipation::internal

#endif
