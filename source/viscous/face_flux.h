#ifndef dg_dissipation_viscous_face_flux_h
#define dg_dissipation_viscous_face_flux_h

// The numerical trace u^ on an inner face, and the flux that goes with it. This is the only
// statement of either. It knows nothing of deal.II, and serves any linear value: a tensor in a
// point, the modes of a line, or the amplitude of a wave.

namespace DGDissipation::internal
{
  /**
   * The jump is u+ - u-, and a traction is the viscous flux along that side's own outward normal.
   * The face terms of a_h(u, v) are then
   *   flux (v+ - v-) - (u+ - u^) traction+(v) - (u- - u^) traction-(v).
   */
  template <typename Number>
  struct FaceFlux
  {
    /// The interior penalty methods: u^ is the mean.
    static FaceFlux
    interior_penalty(const Number &tau_plus, const Number &tau_minus)
    {
      return {Number(0.5), Number(0.), 0.25 * (tau_plus + tau_minus)};
    }

    /**
     * HDG: u^ minimizes a_h, so that
     *   u^ = (tau+ u+ + tau- u- - traction+ - traction-) / (tau+ + tau-).
     */
    static FaceFlux
    hybrid(const Number &tau_plus, const Number &tau_minus, const Number &inverse_tau_sum)
    {
      return {tau_minus * inverse_tau_sum, inverse_tau_sum, tau_plus * tau_minus * inverse_tau_sum};
    }

    /// u+ - u^. That of the other side is this minus the jump.
    template <typename Value>
    [[gnu::always_inline]] Value
    defect(const Value &jump, const Value &traction_plus, const Value &traction_minus) const
    {
      return share * jump + softness * (traction_plus + traction_minus);
    }

    /// The mean over both sides of +-(tau (u - u^) - traction).
    template <typename Value>
    [[gnu::always_inline]] Value
    flux(const Value &jump, const Value &traction_plus, const Value &traction_minus) const
    {
      return stiffness * jump + traction_minus - share * (traction_plus + traction_minus);
    }

    /// The part of the jump that the plus side takes, what a kink adds to it, and the penalty.
    Number share, softness, stiffness;
  };
} // namespace DGDissipation::internal

#endif
