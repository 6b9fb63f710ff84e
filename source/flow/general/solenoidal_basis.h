#ifndef dg_dissipation_flow_general_solenoidal_basis_h
#define dg_dissipation_flow_general_solenoidal_basis_h

#include <deal.II/lac/lapack_full_matrix.h>

namespace DGDissipation::internal
{
  /**
   * Fields of RT_[k] on the unit cell, one in each column, with the rows of a nodal vector. Under
   * the Piola map, their divergence and their fluxes are those on any cell.
   */
  struct SolenoidalBasis
  {
    SolenoidalBasis(unsigned int dim, unsigned int degree);

    /// A basis of those without a divergence.
    dealii::LAPACKFullMatrix<double> fields;

    /// The divergence of one of these is the same column of #pressures, which are orthonormal.
    dealii::LAPACKFullMatrix<double> sources, pressures;

    /// Integrates u.n with the Lagrange basis of k + 1 Gauss points per axis, face after face.
    dealii::LAPACKFullMatrix<double> fluxes;
  };
} // namespace DGDissipation::internal

#endif
