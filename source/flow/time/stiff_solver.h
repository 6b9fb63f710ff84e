#ifndef dg_dissipation_flow_time_stiff_solver_h
#define dg_dissipation_flow_time_stiff_solver_h

#include <cmath>

#include "base/errors.h"
#include "flow/equations/flow_system.h"

namespace DGDissipation::internal
{
  /**
   * Solves (1 + factor P M^-1 A) u = f, where A has the stiff terms with the present boundary data,
   * for divergence-free fields by conjugate gradients. The operator is symmetric in the L2 inner
   * product, which deal.II's SolverCG cannot be told to use. With a held flow rate, u keeps that of
   * its first guess.
   */
  template <int dim>
  class StiffSolver
  {
  public:
    using VectorType = typename FlowSystem<dim>::VectorType;

    explicit StiffSolver(const FlowSystem<dim> &system)
      : system(system)
    {
      for (VectorType *vector : {&residual, &direction, &image})
        system.initialize_vector(*vector);
    }

    /// Starts from the guess in @p u. Returns the number of iterations.
    unsigned int
    solve(VectorType &u, const VectorType &f, const double factor)
    {
      constexpr double       tolerance      = 1e-10;
      constexpr unsigned int max_iterations = 2000;

      const double target =
        tolerance * tolerance * (system.inner_product(f, f) + system.boundary.squared_scale);

      // Round-off leaves u and f some divergence, which outlives a flow that has decayed.
      system.apply(residual, u, factor * system.terms.stiff);
      residual += u;
      residual.sadd(-1, 1, f);
      system.project_slope(residual);

      double previous = 0;
      for (unsigned int iteration = 0; iteration < max_iterations; ++iteration)
        {
          // This estimates the squared error in the energy norm, which bounds that in L2.
          image = residual;
          system.precondition_stiff_terms(image, factor);
          system.driving.hold_flow_rate(image);
          const double current = system.inner_product(residual, image);
          if (std::abs(current) <= target)
            return iteration;
          if (!std::isfinite(current))
            break;

          if (iteration == 0)
            direction = image;
          else
            direction.sadd(current / previous, 1, image);
          previous = current;

          system.apply_linear_part(image, direction, factor * system.terms.stiff);
          image += direction;
          system.project_slope(image);
          const double length = current / system.inner_product(direction, image);
          u.add(length, direction);
          residual.add(-length, image);
        }
      throw RunError("The implicit solve for the viscous and stabilization terms did not converge. "
                     "Use a smaller time step, or a penalty factor of at least 1.");
    }

  private:
    const FlowSystem<dim> &system;
    VectorType             residual, direction, image;
  };
} // namespace DGDissipation::internal

#endif
