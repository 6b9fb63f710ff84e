#ifndef dg_dissipation_flow_general_sparse_inverse_h
#define dg_dissipation_flow_general_sparse_inverse_h

#include "flow/iterative/linear_solvers.h"

namespace DGDissipation::internal
{
  /**
   * Collective. A preconditioner that is all but exact: the sparse factors of a positive
   * semi-definite @p matrix on vectors like @p layout. One rank holds them, and finding the entries
   * takes a product for each unknown, so it is meant for small systems.
   */
  LinearMap
  make_sparse_inverse(const LinearMap &matrix, const NodalVector &layout);
} // namespace DGDissipation::internal

#endif
