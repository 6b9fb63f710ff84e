#ifndef dg_dissipation_viscous_scheme_h
#define dg_dissipation_viscous_scheme_h

namespace DGDissipation
{
  /// A discretization of the viscous term.
  enum class Scheme
  {
    /// The symmetric interior penalty method, with the trace @f$\hat u = \{u\}@f$.
    sip,
    /// The non-symmetric interior penalty method. Its physical part is the broken gradient.
    nip,
    /// The hybridized method on Raviart-Thomas elements, whose tangential trace is an unknown.
    hdiv_hdg,
    /// A continuous element with no face terms. Its numerical part is zero.
    conforming
  };
} // namespace DGDissipation

#endif
