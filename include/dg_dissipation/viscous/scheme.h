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
    conforming,
    /**
     * The local DG method: the square of the lifted flux, plus a penalty on the jump. See
     * ViscousForm::trace_weight. With the mean as its trace and a zero penalty it is BR1.
     */
    ldg,
    /**
     * The second method of Bassi and Rebay. Its penalty is a ConstantPenalty @f$\eta@f$ on the
     * squares of the liftings of each face of a cell.
     */
    br2,
    /// The hybridized local DG method on @f$Q_k@f$, as in step-51. The caller supplies the trace.
    hdg
  };
} // namespace DGDissipation

#endif
