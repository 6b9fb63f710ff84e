#ifndef dg_dissipation_budget_statistics_h
#define dg_dissipation_budget_statistics_h

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "budget/batch_means.h"
#include "budget/walls.h"

namespace DGDissipation::internal
{
  /// What wall units are relative to.
  struct WallFrame
  {
    std::array<double, 3> velocity{};

    /// For two walls that slide differently. ProfileSample::wall_force is then twice that on the
    /// lower one.
    bool is_lower_wall_only = false;

    bool
    moves() const
    {
      return velocity != std::array<double, 3>{{0, 0, 0}};
    }
  };

  /// What the averages of a run come to. doc/statistics.md defines each figure.
  class Statistics
  {
  public:
    /**
     * Collective. @p numerical_of gives the numerical dissipation of a nodal vector by cell, and @p
     * buffer is such a vector. Only @p sliding walls with a known friction and one velocity have
     * wall units.
     *
     * If some dissipation has no profile, each sample ends with one more number, all dissipation.
     */
    Statistics(const ProfileGrid                                                &grid,
               BatchMeans                                                        samples,
               NodalVector                                                       buffer,
               const std::function<dealii::Vector<double>(const NodalVector &)> &numerical_of,
               const std::optional<WallFrame>                                   &sliding);

    /// A row for each point of the grid.
    CsvTable
    table() const;

    /// The standard errors of its velocities and stresses, if there are enough samples.
    CsvTable
    errors() const;

    /// Whether there is more to see than a profile between plane walls.
    bool
    has_fields() const
    {
      return !grid.lattice.is_rectilinear || grid.kept_axes.size() > 1;
    }

    /// Nothing if the run has no figure of this name.
    std::optional<Estimate>
    find(const std::string &name) const;

    const ProfileGrid &grid;
    const BatchMeans   averages;
    const Walls        walls;

    /// The values of x at which profiles are wanted.
    std::vector<double> stations;

    /// The velocities among the figures are relative to this.
    const WallFrame frame;

    /// The open axis with the largest bulk velocity.
    unsigned int streamwise_axis = 0;

    /// The unit vector along that axis, or along the bulk velocity if that is oblique.
    std::array<double, 3> streamwise{};

    bool
    is_oblique() const
    {
      return std::abs(streamwise[streamwise_axis]) != 1;
    }

    /// Says what still changes steadily over the samples, if anything does.
    std::string drift;

    /// Half the smallest distance between no-slip walls, if there are wall units.
    std::optional<double> half_height;

    std::vector<std::pair<std::string, Estimate>> figures;

  private:
    using Profiles = std::vector<double>;
    using Figures  = std::vector<std::pair<std::string, double>>;

    /// Of a profile, over the volume.
    double
    mean(const Profiles &means, std::size_t quantity) const;

    /// Twice the kinetic energy.
    double
    mean_square(const Profiles &means) const;

    /// The parts of all dissipation.
    Figures
    losses(const Profiles &means) const;

    /// The mean stress on the no-slip walls.
    std::array<double, 3>
    wall_stress(const Profiles &means) const;

    std::string
    describe_drift() const;

    /// Of an entry of Profile::pairs.
    std::vector<double>
    covariance(const Profiles &means, std::size_t pair) const;

    std::vector<double>
    physical_mean(const Profiles &means) const;

    /// The wall stress counts @p along a unit vector.
    void
    add_wall_figures(const Profiles              &means,
                     const std::array<double, 3> &along,
                     Figures                     &values) const;

    void
    add_shares(const Profiles &means, Figures &values) const;

    /// Of turbulence that is homogeneous in three dimensions.
    void
    add_scales(const Profiles &means, Figures &values) const;

    std::vector<double> numerical_mean;
  };
} // namespace DGDissipation::internal

#endif
