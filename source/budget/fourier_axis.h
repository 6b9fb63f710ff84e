#ifndef dg_dissipation_budget_fourier_axis_h
#define dg_dissipation_budget_fourier_axis_h

#include <deal.II/lac/full_matrix.h>

#include <vector>

#include "budget/lattice.h"

namespace DGDissipation::internal
{
  /**
   * The exact Fourier transform of piecewise polynomials along an axis of equal cells. Its waves
   * are real and have the mean square one: cosines and sines on a periodic axis, and between
   * free-slip walls those of the two that the mirror image continues.
   */
  struct FourierAxis
  {
    /// The third axis in two dimensions, with one node and the constant as its only wave.
    FourierAxis();

    /// For a velocity component along the axis or across it, up to the wave number @p highest.
    FourierAxis(const LatticeAxis &axis, bool is_along, unsigned int n_nodes, double highest);

    /// That of the longest wave, which spans the mirror image too.
    static double
    lowest_wavenumber(const LatticeAxis &axis);

    /// The rows of #coefficients up to a wave number.
    dealii::FullMatrix<double>
    up_to(double wavenumber) const;

    /// In ascending order.
    std::vector<double> wavenumbers;

    /// A row per wave, and a column per Gauss point of each cell.
    dealii::FullMatrix<double> coefficients;
  };
} // namespace DGDissipation::internal

#endif
