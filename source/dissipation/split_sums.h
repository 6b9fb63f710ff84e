#ifndef dg_dissipation_dissipation_split_sums_h
#define dg_dissipation_dissipation_split_sums_h

#include <deal.II/base/mpi.h>

#include <dg_dissipation/dissipation/dissipation.h>

#include <array>

#include "viscous/scheme_traits.h"

namespace DGDissipation::internal
{
  /// The split, and more integrals that come with it.
  struct FullSplit : Dissipation
  {
    /// These two exclude nu.
    double curl_squared = 0, divergence_squared = 0;

    /// physical + numerical - u.(Au - b). A scheme with its own lifting needs BackEnd::work() for
    /// it.
    double boundary_power = 0;

    /// The terms of the form on the inner faces, and on the boundary.
    std::array<double, 2> penalty{}, consistency{};
  };

  /// The numerical part of a cell is its penalty term less the square of its @p lifting.
  inline double
  without_negative_round_off(const double numerical, const double lifting)
  {
    return numerical < 0 && numerical > -1e-12 * lifting ? 0 : numerical;
  }

  /// Squared norms on a cell or a batch. The first three have the weight nu C.
  template <typename Number>
  struct CellNorms
  {
    Number flux = 0., lifting = 0., gradient = 0., curl = 0., divergence = 0.;
  };

  /// Makes the split from integrals that leave out the constant factor of the viscosity.
  class SplitSums
  {
  public:
    SplitSums(const SchemeTraits &traits, double viscosity, unsigned int n_active_cells);

    /// For one side of a face.
    void
    add_face(bool at_boundary, double penalty, double consistency, double power);

    /// @p penalty is the cell's part of the penalty term.
    void
    add_cell(unsigned int active_index, const CellNorms<double> &norms, double penalty);

    /// Collective. Throws RunError unless all ranks have solved their cell problems.
    FullSplit
    finish(bool is_solved, MPI_Comm communicator);

    /// Dissipation::wall of this rank.
    double wall = 0;

  private:
    const SchemeTraits traits;
    const double       viscosity;
    FullSplit          result;
    double             n_negative_cells = 0;
  };
} // namespace DGDissipation::internal

#endif
