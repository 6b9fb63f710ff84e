#ifndef dg_dissipation_flow_box_box_terms_h
#define dg_dissipation_flow_box_box_terms_h

#include "flow/equations/terms.h"

namespace DGDissipation::internal::box
{
  /// Whether the kernels of a box, mapped or not, compute all of @p terms.
  inline bool
  has_kernels_for(const Terms &terms)
  {
    return terms
      .without({Term::convective, Term::viscous, Term::stabilization, Term::force, Term::model})
      .empty();
  }
} // namespace DGDissipation::internal::box

#endif
