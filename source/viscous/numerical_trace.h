#ifndef dg_dissipation_viscous_numerical_trace_h
#define dg_dissipation_viscous_numerical_trace_h

#include <dg_dissipation/viscous/viscous_form.h>

#include <array>
#include <type_traits>

#include "base/lanes.h"

// The components in which u differs from its numerical trace u^, and that trace on the boundary.
// Inner faces are in viscous/face_flux.h.

namespace DGDissipation::internal
{
  /// A scalar counts as tangential: a mirror leaves it unchanged.
  template <typename Value, typename Normal>
  inline DEAL_II_ALWAYS_INLINE Value
  tangential_part(const Value &v, [[maybe_unused]] const Normal &normal)
  {
    if constexpr (std::is_same_v<Value, Simd>)
      return v;
    else
      return v - inner(v, normal) * normal;
  }

  /// @p v with its normal part scaled by ViscousForm::normal_penalty_factor, less @p v.
  template <typename Value, int dim, typename Number>
  inline DEAL_II_ALWAYS_INLINE Value
  normal_excess(const double factor, const Value &v, const dealii::Tensor<1, dim, Number> &normal)
  {
    return Number(factor - 1) * (v - tangential_part(v, normal));
  }

  /// The condition on a batch of boundary faces.
  template <int dim>
  struct BoundaryTrace
  {
    /// An id that the @p form does not name has the natural condition.
    static BoundaryTrace
    of(const ViscousForm<dim> &form, const dealii::types::boundary_id id, const bool is_hybrid)
    {
      if (const auto entry = form.component_boundaries.find(id);
          entry != form.component_boundaries.end())
        return {false, BoundaryType::dirichlet, &entry->second};
      const auto entry = form.boundaries.find(id);
      return {is_hybrid, entry != form.boundaries.end() ? entry->second : BoundaryType::neumann};
    }

    /// The components that have face terms.
    template <typename Value, typename Normal>
    DEAL_II_ALWAYS_INLINE Value
    penalized_part(Value v, const Normal &normal) const
    {
      using Number = std::decay_t<decltype(normal[0])>;
      if (is_hybrid)
        return tangential_part(v, normal);
      if (type != BoundaryType::dirichlet)
        return type == BoundaryType::free_slip ? v - tangential_part(v, normal) : Number(0.) * v;

      if constexpr (!std::is_same_v<Value, Simd>)
        for (unsigned int c = 0; c < dim && by_component != nullptr; ++c)
          if ((*by_component)[c] != BoundaryType::dirichlet)
            v[c] = 0.;
      return v;
    }

    /// u - u^, given u - g and the traction C grad u n.
    template <typename Value>
    DEAL_II_ALWAYS_INLINE Value
    defect(const Value                        &difference,
           const Value                        &traction,
           const Simd                         &tau,
           const dealii::Tensor<1, dim, Simd> &normal) const
    {
      const bool is_unknown = is_hybrid && type != BoundaryType::dirichlet;
      return penalized_part<Value>(is_unknown ? (1. / tau) * traction : difference, normal);
    }

    bool         is_hybrid = false;
    BoundaryType type      = BoundaryType::neumann;

    /// Says which components of a Dirichlet boundary are prescribed. Null stands for all.
    const std::array<BoundaryType, dim> *by_component = nullptr;
  };
} // namespace DGDissipation::internal

#endif
