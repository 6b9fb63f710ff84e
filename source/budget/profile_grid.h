#ifndef dg_dissipation_budget_profile_grid_h
#define dg_dissipation_budget_profile_grid_h

#include <deal.II/lac/vector.h>

#include <array>
#include <map>
#include <string>
#include <vector>

#include "base/cell_values.h"
#include "budget/lattice.h"

namespace DGDissipation::internal
{
  /// Where a quantity starts in a vector of profiles, in multiples of the number of points.
  namespace Profile
  {
    /// Three, six in the order of #pairs, and nine by column.
    constexpr std::size_t velocity = 0, products = 3, lifted_flux = 9;

    /// These come last, in the order of ProfileGrid::terms, so that a new term moves nothing.
    constexpr std::size_t physical = 18, numerical = 19, terms = 20;


    constexpr std::array<std::array<unsigned int, 2>, 6> pairs{
      {{{0, 0}}, {{1, 1}}, {{2, 2}}, {{0, 1}}, {{0, 2}}, {{1, 2}}}};
  } // namespace Profile

  /// What the profiles take from one time, besides the velocity.
  struct ProfileSample
  {
    /// See NodalPostprocessor::compute().
    std::vector<NodalVector> lifted_flux;

    /**
     * The integrals over each cell, by name and active cell index: `numerical`, the terms that take
     * energy, and `physical` if the viscosity or the quadrature makes it differ from that of the
     * flux.
     */
    std::map<std::string, dealii::Vector<double>> losses;

    /// The friction, tested with the unit vector along each periodic axis.
    std::array<double, 3> wall_force{};
  };

  /**
   * The points of a box that are left when its periodic axes are averaged out, with the first axis
   * running fastest. Along a single wall axis a cell has 2 p + 1 Gauss points, which determine a
   * product of two velocities. With two, it has p + 1 on each, which still integrate it.
   */
  class ProfileGrid
  {
  public:
    /// Throws InputError if no axis is periodic. A term without a name has room, but no column.
    ProfileGrid(const Lattice           &lattice,
                double                   viscosity,
                Stress                   stress,
                std::vector<std::string> terms);

    struct Point
    {
      /// On an averaged axis, its middle.
      std::array<double, 3> x;

      /// Its share of the volume.
      double weight;
    };

    /// The size of a sample: ProfileSample::wall_force, and then the profiles.
    std::size_t
    sample_size() const
    {
      return offset(Profile::terms + terms.size());
    }

    std::size_t
    offset(const std::size_t quantity) const
    {
      return 3 + quantity * points.size();
    }

    /// Collective. Averages over the periodic axes.
    std::vector<double>
    average(const NodalVector &u, const ProfileSample &sample) const;

    /// Collective. The same for integrals over the cells, which become rates.
    std::vector<double>
    average(const dealii::Vector<double> &integrals) const;

    /// Overwrites @p u with the mean velocity of a sample.
    void
    spread_velocity(const std::vector<double> &sample, NodalVector &u) const;

    /// The physical dissipation of a lifted flux with the entries of Profile::lifted_flux.
    double
    dissipation_of(const std::array<double, 9> &flux) const;

    /// The mean over the volume.
    double
    integrate(const double *profile) const;

    /// Along a single wall axis. If a face lies there, this is the value above it.
    double
    value_in_middle(const std::vector<double> &profile) const;

    const Lattice                 &lattice;
    const double                   viscosity;
    const Stress                   stress;
    const std::vector<std::string> terms;
    std::vector<unsigned int>      wall_axes;
    std::vector<Point>             points;

  private:
    using Position = std::array<unsigned int, 3>;

    /// The points of a cell.
    std::vector<std::size_t>
    places_of(const Position &position) const;

    /// Adds the mean of a cell's @p values over its periodic axes, weighted by its size along them.
    void
    add_mean(CellValues                     &values,
             const Position                 &position,
             const std::vector<std::size_t> &places,
             double                         *profile) const;

    /// Multiplies the values in a cell's points by what gives them this mean.
    void
    scale_to_mean(CellValues &values, double mean) const;

    const unsigned int dim, n_nodes;
    unsigned int       n_points_1d;

    dealii::FullMatrix<double> to_points, to_mean, points_to_mean;
  };
} // namespace DGDissipation::internal

#endif
