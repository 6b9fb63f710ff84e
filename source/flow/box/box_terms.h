#ifndef dg_dissipation_flow_box_box_terms_h
#define dg_dissipation_flow_box_box_terms_h

#include "flow/equations/terms.h"

namespace DGDissipation::internal::box
{
  /// Whether the kernels of a box compute all of @p terms. A term that is not named here they do
  /// not.
  inline bool
  has_kernels_for(const Terms &terms, const bool is_deformed = false)
  {
    Terms known{Term::convective, Term::viscous, Term::stabilization, Term::force};
    known[Term::model] = is_deformed ? 0 : 1;
    return terms.without(known).empty();
  }
} // namespace DGDissipation::internal::box

#endif
