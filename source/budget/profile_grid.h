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

    /// In the first component of a nodal vector, if the grid has room for it.
    NodalVector pressure;

    /// The friction, tested with the unit vector along each periodic axis.
    std::array<double, 3> wall_force{};
  };

  /**
   * The points of a box that are left when its uniform axes are averaged out, with the first axis
   * running fastest. If that leaves one axis of bricks, a cell has 2 p + 1 Gauss points, which
   * determine a product of two velocities. Otherwise it has p + 1 on each, which still integrate
   * it.
   *
   * Vectors turn with an axis that does, and so have the components of where it starts.
   */
  class ProfileGrid
  {
  public:
    /// Collective. A term without a name has room, but no column.
    ProfileGrid(const Lattice           &lattice,
                double                   viscosity,
                Stress                   stress,
                std::vector<std::string> terms,
                bool                     has_pressure = false);

    /// It lies in the middle of an averaged axis, or at its start if the box is mapped.
    struct Point : Lattice::Node
    {
      /// Its share of the volume.
      double weight = 0;
    };

    /// The size of a sample: ProfileSample::wall_force, any pressure, and then the profiles.
    std::size_t
    sample_size() const
    {
      return offset(Profile::terms + terms.size());
    }

    std::size_t
    offset(const std::size_t quantity) const
    {
      return pressure_offset + (quantity + (has_pressure ? 1 : 0)) * points.size();
    }

    static constexpr std::size_t pressure_offset = 3;

    /// The number of points along an axis.
    std::size_t
    extent(const unsigned int d) const
    {
      return lattice.axes[d].is_uniform ? 1 : std::size_t{lattice.axes[d].n_cells()} * n_points_1d;
    }

    /// How far apart they are in #points.
    std::size_t
    stride(const unsigned int d) const
    {
      return d == 0 ? 1 : extent(d - 1) * stride(d - 1);
    }

    /// Collective. Averages over the uniform axes. The @p sample may be empty.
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


    const Lattice                 &lattice;
    const double                   viscosity;
    const Stress                   stress;
    const std::vector<std::string> terms;
    const bool                     has_pressure;

    /// Those that are not averaged.
    const std::vector<unsigned int> kept_axes;
    const unsigned int              n_points_1d;
    const std::vector<double>       unit_points = gauss_points(n_points_1d);
    std::vector<Point>              points;
    double                          volume = 0;

  private:
    /// The quadrature of a cell, with the nodes along the averaged axes.
    struct CellRule
    {
      /// The point that each one is averaged into, and its volume.
      std::vector<std::size_t> places;
      std::vector<double>      volumes;

      /// From there to that point. Empty unless an axis turns.
      std::vector<dealii::Tensor<2, 3>> rotations;
    };

    CellRule
    rule_of(const Lattice::Cell &cell) const;

    void
    place_points_on_bricks();

    void
    place_points_on_mapped_box();

    /// A vector field in the points of rule_of().
    std::vector<dealii::Tensor<1, 3>>
    read(const Lattice::Cell &cell, const NodalVector &field, bool is_physical) const;

    const unsigned int               dim, n_nodes;
    const dealii::FullMatrix<double> to_points;
    const std::vector<double>        node_weights, point_weights;
  };
} // namespace DGDissipation::internal

#endif
