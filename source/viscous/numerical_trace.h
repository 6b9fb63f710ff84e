#ifndef dg_dissipation_viscous_numerical_trace_h
#define dg_dissipation_viscous_numerical_trace_h

#include <dg_dissipation/viscous/viscous_form.h>

#include <array>
#include <type_traits>

#include "base/lanes.h"

// The numerical trace u^ of each scheme at one point, given as the difference u - u^ that the
// operator and the postprocessor both need.

namespace DGDissipation::internal
{
  /// The field on one side of a face.
  template <typename Value>
  struct FaceSide
  {
    Value value;
    /// Along this side's own outward normal.
    Value normal_derivative;
    Simd  tau;
  };

  /// A scalar counts as tangential: a mirror leaves it unchanged.
  template <typename Value, int dim>
  inline DEAL_II_ALWAYS_INLINE Value
  tangential_part(const Value &v, [[maybe_unused]] const dealii::Tensor<1, dim, Simd> &normal)
  {
    if constexpr (std::is_same_v<Value, Simd>)
      return v;
    else
      return v - inner(v, normal) * normal;
  }

  /// The components that have face terms on an inner face.
  template <typename Value, int dim>
  inline DEAL_II_ALWAYS_INLINE Value
  penalized_part(const Scheme scheme, const Value &v, const dealii::Tensor<1, dim, Simd> &normal)
  {
    return scheme == Scheme::hdiv_hdg ? tangential_part(v, normal) : v;
  }

  /// The components that have face terms on a boundary face.
  template <typename Value, int dim>
  inline DEAL_II_ALWAYS_INLINE Value
  penalized_part(const Scheme                        scheme,
                 const BoundaryType                  type,
                 const Value                        &v,
                 const dealii::Tensor<1, dim, Simd> &normal)
  {
    if (scheme == Scheme::hdiv_hdg || type == BoundaryType::dirichlet)
      return penalized_part(scheme, v, normal);
    return type == BoundaryType::free_slip ? v - tangential_part(v, normal) : Simd(0.) * v;
  }

  /**
   * u - u^ on both sides of an inner face. The interior penalty methods have u^ = {u}. For HDG,
   * the tangential part of u^ minimizes a_h:
   *   u^ = (tau+ u+ + tau- u- - grad u+ n+ - grad u- n-) / (tau+ + tau-).
   */
  template <typename Value, int dim>
  inline DEAL_II_ALWAYS_INLINE std::array<Value, 2>
                               trace_defects(const Scheme                          scheme,
                                             const std::array<FaceSide<Value>, 2> &sides,
                                             const Simd                           &inverse_tau_sum,
                                             const dealii::Tensor<1, dim, Simd>   &normal)
  {
    const Value jump = penalized_part<Value>(scheme, sides[0].value - sides[1].value, normal);
    if (scheme != Scheme::hdiv_hdg)
      return {{Simd(0.5) * jump, Simd(-0.5) * jump}};

    const Value kink =
      tangential_part<Value>(sides[0].normal_derivative + sides[1].normal_derivative, normal);
    const Value defect = inverse_tau_sum * (kink + sides[1].tau * jump);
    return {{defect, defect - jump}};
  }

  /// u - u^ on a boundary face with the Dirichlet value @p g, which is zero on other faces.
  template <typename Value, int dim>
  inline DEAL_II_ALWAYS_INLINE Value
  trace_defect(const Scheme                        scheme,
               const BoundaryType                  type,
               const FaceSide<Value>              &side,
               const Value                        &g,
               const dealii::Tensor<1, dim, Simd> &normal)
  {
    const bool is_unknown = scheme == Scheme::hdiv_hdg && type != BoundaryType::dirichlet;
    return penalized_part<Value>(
      scheme, type, is_unknown ? (1. / side.tau) * side.normal_derivative : side.value - g, normal);
  }
} // namespace DGDissipation::internal

#endif
