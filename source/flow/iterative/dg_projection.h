#ifndef dg_dissipation_flow_iterative_dg_projection_h
#define dg_dissipation_flow_iterative_dg_projection_h

#include <memory>

#include "flow/iterative/mass.h"
#include "flow/iterative/projection.h"

namespace DGDissipation::internal
{
  /**
   * The matrix B of the coupling of the velocity and the pressure of Method::dg, integrated by
   * parts: b_h(v, q) = sum_K (grad q, v)_K - sum_F ([q], {v}.n)_F, over the inner faces. In this
   * form a constant pressure has no gradient even where the quadrature is not exact.
   */
  class PressureCoupling
  {
  public:
    virtual ~PressureCoupling() = default;

    virtual void
    initialize_pressure(NodalVector &pressure) const = 0;

    /// dst = b_h(., pressure).
    virtual void
    apply_gradient(NodalVector &dst, const NodalVector &pressure) const = 0;

    /// dst = b_h(u, .).
    virtual void
    apply_divergence(NodalVector &dst, const NodalVector &u) const = 0;

    /// Approximates the inverse of B M^-1 B^T.
    virtual void
    precondition(NodalVector &dst, const NodalVector &src) const = 0;

    /// Writes @p pressure to the first component of a nodal vector, and zero to the others.
    virtual void
    interpolate(NodalVector &nodal, const NodalVector &pressure) const = 0;
  };

  /// P u = u - M^-1 B^T p, where B M^-1 B^T p = B u. @p noise is any rough velocity.
  std::unique_ptr<Projection>
  make_dg_projection(std::unique_ptr<const PressureCoupling> coupling,
                     const Mass                             &mass,
                     const NodalVector                      &noise,
                     IterationControl                       &control);
} // namespace DGDissipation::internal

#endif
