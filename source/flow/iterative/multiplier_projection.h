#ifndef dg_dissipation_flow_iterative_multiplier_projection_h
#define dg_dissipation_flow_iterative_multiplier_projection_h

#include <memory>

#include "flow/iterative/mass.h"
#include "flow/iterative/projection.h"

namespace DGDissipation::internal
{
  /**
   * The condition B u = G that makes a velocity divergence-free, and its multiplier.
   *
   * For Method::dg that is the pressure, and B is b_h integrated by parts,
   *   b_h(v, q) = sum_K (grad q, v)_K - sum_F ([q], {v}.n)_F - (q, v.n) on the outflows,
   * over the inner faces. In this form a constant pressure has no gradient even where the
   * quadrature is not exact. G is (q, g.n) on the other boundaries.
   */
  class Constraint
  {
  public:
    virtual ~Constraint() = default;

    virtual void
    initialize_multiplier(NodalVector &multiplier) const = 0;

    /// u = R u, the L2 projection onto the fields that a cell allows by itself.
    virtual void
    project_on_cells(NodalVector & /*u*/) const
    {}

    /// dst = B^T multiplier.
    virtual void
    apply_gradient(NodalVector &dst, const NodalVector &multiplier) const = 0;

    /// dst = B u, less G if there is an @p inflow.
    virtual void
    apply_divergence(NodalVector          &dst,
                     const NodalVector    &u,
                     const BoundaryValues *inflow) const = 0;

    /// B R M^-1 B^T, if there is a faster way to it than by these factors.
    virtual LinearMap
    stored_matrix() const
    {
      return {};
    }

    /// An approximate inverse of that @p matrix.
    virtual LinearMap
    make_preconditioner(const LinearMap &matrix) const = 0;

    /**
     * Writes the pressure to the first component of a nodal vector, and zero to the others. The
     * projection with this @p multiplier has removed the @p gradient.
     */
    virtual void
    write_pressure(NodalVector       &nodal,
                   const NodalVector &multiplier,
                   const NodalVector &gradient) const = 0;
  };

  /// P u = R (u - M^-1 B^T p), where B R M^-1 B^T p = B R u - G. @p noise is any rough velocity.
  std::unique_ptr<Projection>
  make_multiplier_projection(std::unique_ptr<const Constraint> constraint,
                             const Mass                       &mass,
                             const NodalVector                &noise,
                             IterationControl                 &control);
} // namespace DGDissipation::internal

#endif
