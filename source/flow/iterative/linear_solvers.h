#ifndef dg_dissipation_flow_iterative_linear_solvers_h
#define dg_dissipation_flow_iterative_linear_solvers_h

#include <functional>
#include <string>

#include "base/broken_space.h"
#include "flow/iterative/iteration_control.h"

namespace DGDissipation::internal
{
  /// Overwrites its first argument with the image of its second one.
  using LinearMap = std::function<void(NodalVector &, const NodalVector &)>;


  /// A symmetric, positive semi-definite matrix with a positive definite preconditioner.
  struct PreconditionedMatrix
  {
    LinearMap matrix;

    /// solve() takes an empty one for the identity.
    LinearMap preconditioner;

    /**
     * Conjugate gradients from the initial guess in @p x, down to a residual of @p tolerance in
     * the Euclidean norm. Throws RunError, which speaks of @p name, if they do not get there.
     */
    void
    solve(NodalVector       &x,
          const NodalVector &rhs,
          double             tolerance,
          IterationControl  &control,
          const std::string &name) const;

    /**
     * An upper estimate for the preconditioned matrix: the largest Ritz value of a short Lanczos
     * iteration, with a margin.
     */
    double
    largest_eigenvalue(const NodalVector &noise) const;

    /// The Chebyshev polynomial of an interval of eigenvalues.
    struct Chebyshev
    {
      unsigned int degree             = 1;
      double       lowest_eigenvalue  = 1;
      double       highest_eigenvalue = 1;
    };

    /// Improves @p x by the Chebyshev iteration, or starts from zero if @p from_zero is set.
    void
    relax(NodalVector       &x,
          const NodalVector &rhs,
          const Chebyshev   &polynomial,
          bool               from_zero) const;
  };

  /// Gives a nodal vector pseudo-random entries that do not depend on the partition.
  template <int dim>
  void
  fill_with_noise(const dealii::DoFHandler<dim> &dofs, NodalVector &noise);

  template <int dim>
  NodalVector
  make_noise(const BrokenSpace<dim> &space)
  {
    NodalVector noise;
    space.initialize_vector(noise);
    fill_with_noise(space.dof_handler, noise);
    return noise;
  }


} // namespace DGDissipation::internal

#endif
