#ifndef dg_dissipation_flow_general_normal_jumps_h
#define dg_dissipation_flow_general_normal_jumps_h

#include "flow/equations/discretization.h"
#include "flow/general/mass_matrix.h"
#include "flow/iterative/multiplier_projection.h"

namespace DGDissipation::internal
{
  /**
   * The Constraint of Method::hdiv_hdg on any conforming mesh, which makes P a hybridized mixed
   * Poisson problem (Fu, arXiv:1808.04669). Each cell keeps its field free of divergence by itself.
   * B has the moments of the jump of u.n, and its multiplier is the pressure on the faces.
   *
   * The inverse mass matrix of each cell is stored, and so is its part of B R M^-1 B^T.
   */
  template <int dim>
  std::unique_ptr<const Constraint>
  make_normal_jumps(const Discretization<dim> &discretization, const MassMatrix<dim> &mass);
} // namespace DGDissipation::internal

#endif
