#ifndef dg_dissipation_flow_iterative_projection_h
#define dg_dissipation_flow_iterative_projection_h

#include "flow/equations/boundary_data.h"
#include "flow/iterative/linear_solvers.h"

namespace DGDissipation::internal
{
  /// The L2 projection P onto the discretely divergence-free space, by an iteration.
  class Projection
  {
  public:
    /**
     * The residual, relative to the field, at which a projection counts as exact. It keeps the
     * energy that the pressure adds or removes well below 1e-8 of the dissipation.
     */
    static constexpr double full_accuracy = 1e-12;

    virtual ~Projection() = default;

    /**
     * u = P u, plus the potential flow of an @p inflow. A field that is not finite stays so, for
     * the time stepper to report.
     */
    virtual void
    project(NodalVector &u, double tolerance, const BoundaryValues *inflow) const = 0;

    /// (1 - P) force, to full accuracy.
    NodalVector
    gradient_part(const NodalVector &force) const
    {
      NodalVector gradient(force);
      project(gradient, full_accuracy, nullptr);
      gradient.sadd(-1, 1, force);
      return gradient;
    }

    /**
     * A cheap projection onto a space that the stiff terms have about the same radius in. The nodal
     * space is larger than RT_[k], and has much larger eigenvalues.
     */
    virtual void
    project_roughly(NodalVector &u) const = 0;

    /// Whether the result is divergence-free at any tolerance. If not, its error is a gradient.
    virtual bool
    has_exact_iterates() const = 0;

    /// See FlowSystem::compute_pressure(). The mean need not be zero.
    virtual void
    compute_pressure(NodalVector &nodal, const NodalVector &force) const = 0;

    /**
     * Applies an approximation of (1 + factor P M^-1 A)^-1 to a divergence-free field, where A is
     * the matrix of the stiff terms and @p radius bounds the eigenvalues of M^-1 A.
     */
    virtual void
    precondition(NodalVector     &u,
                 const LinearMap &stiff_matrix,
                 double           radius,
                 double           factor) const = 0;
  };
} // namespace DGDissipation::internal

#endif
