#ifndef dg_dissipation_viscous_stress_h
#define dg_dissipation_viscous_stress_h

namespace DGDissipation
{
  /// The linear map @f$C@f$ in the viscous flux @f$\nu C\nabla u@f$. A scalar has only the first.
  enum class Stress
  {
    /// @f$\nabla u@f$.
    gradient,
    /// @f$\nabla u + \nabla u^T@f$.
    symmetric,
    /// @f$\nabla u + \nabla u^T - \frac23 (\nabla\cdot u) I@f$, in two dimensions too.
    deviatoric
  };
} // namespace DGDissipation

#endif
