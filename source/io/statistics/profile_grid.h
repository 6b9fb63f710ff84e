#ifndef dg_dissipation_io_statistics_profile_grid_h
#define dg_dissipation_io_statistics_profile_grid_h

#include <mpi.h>

#include <array>
#include <vector>

#include "flow/flow_sample.h"
#include "io/cell_values.h"
#include "io/input/parameters.h"

namespace DGDissipation::internal
{
  /// Where a quantity starts in a vector of profiles, in multiples of the number of points.
  namespace Profile
  {
    /// Three, six in the order of #pairs, and nine by column.
    constexpr std::size_t velocity = 0, products = 3, lifted_flux = 9;

    /// These come last, in the order of Term, so that a new term moves nothing.
    constexpr std::size_t physical = 18, numerical = 19, terms = 20;

    constexpr std::size_t count = terms + term_definitions.size();

    constexpr std::array<std::array<unsigned int, 2>, 6> pairs{
      {{{0, 0}}, {{1, 1}}, {{2, 2}}, {{0, 1}}, {{0, 2}}, {{1, 2}}}};
  } // namespace Profile

  /**
   * The points of a box that are left when its periodic axes are averaged out, with the first axis
   * running fastest. Along a single wall axis a cell has 2 p + 1 Gauss points, which determine a
   * product of two velocities. With two, it has p + 1 on each, which still integrate it.
   */
  class ProfileGrid
  {
  public:
    explicit ProfileGrid(const Parameters &parameters);

    struct Point
    {
      /// On an averaged axis, its middle.
      std::array<double, 3> x;

      /// Its share of the volume.
      double weight;
    };

    /// The size of a sample: FlowSample::wall_force, and then the profiles.
    std::size_t
    sample_size() const
    {
      return offset(Profile::count);
    }

    std::size_t
    offset(const std::size_t quantity) const
    {
      return 3 + quantity * points.size();
    }

    /// Collective. Averages over the periodic axes.
    std::vector<double>
    average(const FlowSample &sample, MPI_Comm communicator) const;

    /// Collective. The same for integrals over the cells of @p state, which become rates.
    std::vector<double>
    average(const FlowState           &state,
            const std::vector<double> &integrals,
            MPI_Comm                   communicator) const;

    /// Overwrites the values of @p state with the mean velocity of a sample.
    void
    spread_velocity(const std::vector<double> &sample, FlowState &state) const;

    /// The mean over the volume.
    double
    integrate(const double *profile) const;

    /// Along a single wall axis. If a face lies there, this is the value above it.
    double
    value_in_middle(const std::vector<double> &profile) const;

    const unsigned int        dim;
    const MeshSettings        mesh;
    const SchemeSettings      scheme;
    std::vector<unsigned int> wall_axes;
    std::vector<Point>        points;

  private:
    using Position = std::array<unsigned int, 3>;

    /// The points of a cell.
    std::vector<std::size_t>
    places_of(const Position &position) const;

    /// The factor from FlowState::values to a physical component.
    double
    scale(const Position &position, unsigned int component) const;

    /// Adds the mean of a cell's @p values over its periodic axes, weighted by its size along them.
    void
    add_mean(CellValues                     &values,
             const Position                 &position,
             const std::vector<std::size_t> &places,
             double                         *profile) const;

    const unsigned int n_nodes;
    unsigned int       n_points_1d;

    dealii::FullMatrix<double> to_points, to_mean;
  };
} // namespace DGDissipation::internal

#endif
