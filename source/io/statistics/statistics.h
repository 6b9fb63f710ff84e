#ifndef dg_dissipation_io_statistics_statistics_h
#define dg_dissipation_io_statistics_statistics_h

#include <string>
#include <utility>
#include <vector>

#include "io/statistics/batch_means.h"
#include "io/statistics/profile_grid.h"

namespace DGDissipation::internal
{
  /// What the averages of a run come to. doc/channel.md defines each figure.
  class Statistics
  {
  public:
    /// @p numerical_mean is the profile of the numerical dissipation of the mean velocity.
    Statistics(const ProfileGrid  &grid,
               const BatchMeans   &averages,
               std::vector<double> numerical_mean);

    /// The text of statistics.csv.
    std::string
    table() const;

    /// Nothing if the run has no figure of this name.
    std::optional<Estimate>
    find(const std::string &name) const;

    const ProfileGrid &grid;
    const BatchMeans  &averages;

    /// The periodic axis with the largest bulk velocity.
    unsigned int streamwise_axis = 0;

    /// Half the smallest distance between no-slip walls, if there are any.
    std::optional<double> half_height;

    std::vector<std::pair<std::string, Estimate>> figures;

  private:
    using Profiles = std::vector<double>;
    using Figures  = std::vector<std::pair<std::string, double>>;

    /// Of an entry of Profile::pairs.
    std::vector<double>
    covariance(const Profiles &means, std::size_t pair) const;

    std::vector<double>
    physical_mean(const Profiles &means) const;

    void
    add_wall_figures(const Profiles &means, Figures &values) const;

    void
    add_shares(const Profiles &means, Figures &values) const;

    const std::vector<double> numerical_mean;
  };
} // namespace DGDissipation::internal

#endif
