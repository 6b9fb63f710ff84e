#ifndef dg_dissipation_flow_box_box_terms_h
#define dg_dissipation_flow_box_box_terms_h

#include "flow/terms.h"

namespace DGDissipation::internal::box
{
  /// Whether Kernels computes all of @p terms. A term that is not named here is not.
  inline bool
  has_kernels_for(const Terms &terms)
  {
    return terms
      .without({Term::convective, Term::viscous, Term::stabilization, Term::force, Term::model})
      .empty();
  }
} // namespace DGDissipation::internal::box

#endif
