#include <gtest/gtest.h>

#include <cmath>

#include "budget/batch_means.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Of the numbers from 0 to n - 1.
    BatchMeans
    count_to(const unsigned int n)
    {
      BatchMeans averages;
      for (unsigned int i = 0; i < n; ++i)
        averages.add(i, {1. * i});
      return averages;
    }

    std::vector<Estimate>
    mean_and_triple(const BatchMeans &averages)
    {
      return averages.estimate([](const std::vector<double> &means) {
        return std::vector{means[0], 3 * means[0]};
      });
    }
  } // namespace


  TEST(Batches, GiveTheStandardErrorOfTheirMeans)
  {
    // The means of 16 batches of 4 are 4 apart, so their sample variance is 16 (16 * 17 / 12).
    const std::vector<Estimate> estimates = mean_and_triple(count_to(64));
    EXPECT_DOUBLE_EQ(estimates[0].value, 31.5);
    EXPECT_NEAR(estimates[0].error.value_or(0), std::sqrt(16 * 17 / 12.), 1e-12);
    EXPECT_NEAR(estimates[1].error.value_or(0), 3 * std::sqrt(16 * 17 / 12.), 1e-12);
  }


  TEST(Batches, StayFewAndLoseNoSample)
  {
    for (unsigned int n = 1; n < 300; ++n)
      {
        const BatchMeans averages = count_to(n);
        EXPECT_TRUE(averages.is_consistent());
        EXPECT_EQ(averages.n_samples(), n);
        EXPECT_DOUBLE_EQ(averages.means()[0], (n - 1) / 2.);
        EXPECT_EQ(mean_and_triple(averages)[0].error.has_value(), n >= 8);
      }
  }
  TEST(Batches, HaveTheTrendOfALineAndNoneInNoise)
  {
    const auto first = [](const std::vector<double> &means) {
      return means[0];
    };
    for (const unsigned int n : {2, 7, 100})
      EXPECT_NEAR(count_to(n).trend(first), n - 1, 1e-12);

    BatchMeans noise;
    for (unsigned int i = 0; i < 100; ++i)
      noise.add(i, {std::sin(1. * i * i)});
    EXPECT_EQ(noise.trend(first), 0);
  }
} // namespace DGDissipation::internal
