#ifndef dg_dissipation_flow_general_sparse_inverse_h
#define dg_dissipation_flow_general_sparse_inverse_h

#include "flow/iterative/linear_solvers.h"

namespace DGDissipation::internal
{
  /**
   * Collective. Solves by the sparse factors of a symmetric @p matrix on vectors like @p layout. It
   * is positive definite, but for the constants if it @p is_singular. One rank holds the factors,
   * and finding the entries takes a product for each unknown, so this is for small systems.
   */
  LinearMap
  make_sparse_inverse(const LinearMap &matrix, const NodalVector &layout, bool is_singular);
} // namespace DGDissipation::internal

#endif
