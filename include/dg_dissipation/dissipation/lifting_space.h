#ifndef dg_dissipation_dissipation_lifting_space_h
#define dg_dissipation_dissipation_lifting_space_h

namespace DGDissipation
{
  /// The space on a cell @f$K@f$ into which the jump @f$u - \hat u@f$ is lifted.
  enum class LiftingSpace
  {
    /// @f$\nabla V_h(K)@f$, the choice of Lehrenfeld, Lube and Schroeder.
    gradient,
    /// Every derivative of a component lies in that component's own space (Bassi and Rebay).
    tensor_product
  };
} // namespace DGDissipation

#endif
