#include "budget/batch_means.h"

#include <algorithm>
#include <cmath>

namespace DGDissipation::internal
{
  namespace
  {
    void
    add_to(std::vector<double> &sums, const std::vector<double> &values)
    {
      sums.resize(values.size());
      std::transform(sums.begin(), sums.end(), values.begin(), sums.begin(), std::plus<>());
    }
  } // namespace


  void
  BatchMeans::add(const double time, const std::vector<double> &sample)
  {
    if (batches.empty())
      first_time = time;
    last_time = time;

    if (batches.empty() || batches.back().n_samples == batches.front().n_samples)
      {
        if (batches.size() == max_batches)
          {
            std::vector<Batch> merged(max_batches / 2);
            for (std::size_t i = 0; i < max_batches; ++i)
              {
                merged[i / 2].n_samples += batches[i].n_samples;
                add_to(merged[i / 2].sums, batches[i].sums);
              }
            batches = std::move(merged);
          }
        batches.emplace_back();
      }
    ++batches.back().n_samples;
    add_to(batches.back().sums, sample);
  }


  std::uint64_t
  BatchMeans::n_samples() const
  {
    std::uint64_t n = 0;
    for (const Batch &batch : batches)
      n += batch.n_samples;
    return n;
  }


  std::vector<double>
  BatchMeans::means(const Batch *left_out) const
  {
    std::vector<double> result;
    for (const Batch &batch : batches)
      if (&batch != left_out)
        add_to(result, batch.sums);

    const auto n =
      static_cast<double>(n_samples() - (left_out != nullptr ? left_out->n_samples : 0));
    for (double &sum : result)
      sum /= n;
    return result;
  }


  std::vector<Estimate>
  BatchMeans::estimate(const Figures &figures) const
  {
    std::vector<Estimate> estimates;
    for (const double value : figures(means()))
      estimates.push_back({value, std::nullopt});
    if (batches.size() < min_batches_for_error)
      return estimates;

    // For a plain mean and equal batches, this is the standard error of the means of the batches.
    const auto n         = static_cast<double>(n_samples()),
               n_batches = static_cast<double>(batches.size());
    for (const Batch &batch : batches)
      {
        const double weight =
          (1 - static_cast<double>(batch.n_samples) / n) * std::sqrt(n_batches / (n_batches - 1));
        auto entry = estimates.begin();
        for (const double value : figures(means(&batch)))
          {
            entry->error = std::hypot(entry->error.value_or(0), weight * (value - entry->value));
            ++entry;
          }
      }
    return estimates;
  }


  double
  BatchMeans::trend(const std::function<double(const std::vector<double> &)> &figure) const
  {
    if (batches.size() < 2)
      return 0;

    // Least squares over the samples, each at the middle and the mean of its batch.
    const auto   n       = static_cast<double>(n_samples());
    const double overall = figure(means());
    double       first = -n / 2, xx = 0, xy = 0, yy = 0;
    for (const Batch &batch : batches)
      {
        const auto   size = static_cast<double>(batch.n_samples);
        const double x = first + size / 2, y = figure(batch.sums) / size - overall;
        xx += size * x * x;
        xy += size * x * y;
        yy += size * y * y;
        first += size;
      }
    const double explained = xy * xy / xx, n_free = static_cast<double>(batches.size()) - 2;
    return n_free == 0 || explained * n_free > 16 * (yy - explained) ? xy / xx * (n - 1) : 0;
  }


  bool
  BatchMeans::is_consistent() const
  {
    const auto fits = [&](const Batch &batch) {
      const Batch &first = batches.front();
      return !batch.sums.empty() && batch.sums.size() == first.sums.size() && batch.n_samples > 0 &&
             batch.n_samples < 1ULL << 40 &&
             (&batch == &batches.back() ? batch.n_samples <= first.n_samples :
                                          batch.n_samples == first.n_samples) &&
             std::all_of(
               batch.sums.begin(), batch.sums.end(), [](double x) { return std::isfinite(x); });
    };
    return batches.size() <= max_batches && first_time <= last_time &&
           std::all_of(batches.begin(), batches.end(), fits);
  }
} // namespace DGDissipation::internal
