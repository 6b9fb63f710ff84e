#ifndef dg_dissipation_flow_convective_flux_h
#define dg_dissipation_flow_convective_flux_h

#include <cmath>

#include "base/simd.h"

namespace DGDissipation::internal
{
  /**
   * What multiplies the test function of one side of a face in the skew-symmetric convective term.
   * @p wind is {u}.n with the outward normal of that side, and @p theta the upwind factor.
   */
  template <typename Number, typename Value>
  [[gnu::always_inline]] inline Value
  convective_flux(const Number &wind, const double theta, const Value &own, const Value &other)
  {
    using std::abs;
    return (0.5 * wind) * other + (0.5 * theta * abs(wind)) * (own - other);
  }
} // namespace DGDissipation::internal

#endif
