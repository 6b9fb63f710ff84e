#ifndef dg_dissipation_viscous_cell_solver_h
#define dg_dissipation_viscous_cell_solver_h

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "viscous/soft_modes.h"

namespace DGDissipation::internal
{
  /// For CellSolver::solve(), where the lifted flux is needed point by point.
  constexpr double lifting_tolerance = 1e-13;

  /**
   * Solves S x = b on a batch of cells by conjugate gradients in each lane. SolverCG would couple
   * the lanes, and so tie the accuracy on one cell to the size of the jumps on another.
   */
  template <typename Number>
  class CellSolver
  {
  public:
    explicit CellSolver(const std::size_t size)
      : size(size)
      , diagonal(size)
      , scratch(size)
      , direction(size)
      , work(size)
    {}

    virtual ~CellSolver() = default;

    virtual void
    vmult(Number *dst, const Number *src) = 0;

    /// Whether precondition() is the exact inverse, so that the batch needs no iteration.
    virtual bool
    is_direct() const
    {
      return false;
    }

    /// Maps into the local space.
    void
    precondition(Number *dst, const Number *src) const
    {
      invert_unit_viscosity(dst, src);
      if (!is_zero(softness - 1.))
        for (std::size_t i = 0; i < size; ++i)
          dst[i] *= softness;
    }

    /**
     * Finds x for the right-hand side in @p residual, which is overwritten by what is left of it
     * unless is_direct(). The @p tolerance is relative, in the energy norm. Returns whether it
     * was met.
     */
    bool
    solve(Number *x, Number *residual, const double tolerance)
    {
      if (is_direct())
        {
          precondition(x, residual);
          return true;
        }

      std::fill_n(x, size, Number(0.));
      return iterate(residual, tolerance, [&](const Number &step, const Number & /*gain*/) {
        for (std::size_t i = 0; i < size; ++i)
          x[i] += step * direction[i];
      });
    }

    /**
     * x . S x for the x that solves the problem. Its error is quadratic in that of x, and is
     * round-off. Sets @p converged to false if the iteration fails.
     */
    virtual Number
    squared_norm_of_solution(const Number *load, bool &converged)
    {
      if (is_direct())
        {
          precondition(work.data(), load);
          return inner(work.data(), load, size);
        }

      // The steps are orthogonal in S, so their energies add up and x is not needed.
      Number sum = 0.;
      std::copy_n(load, size, scratch.data());
      converged = iterate(scratch.data(),
                          1e-7 * caution,
                          [&](const Number & /*step*/, const Number &gain) { sum += gain; }) &&
                  converged;
      return sum;
    }

    /// The number of entries of x.
    const std::size_t size;

  protected:
    /// The preconditioner without the soft modes and the #softness.
    virtual void
    invert_principal_part(Number *dst, const Number *src) const = 0;

    virtual const SoftModes<Number> &
    soft_modes() const = 0;

    /// Whether the principal part does.
    virtual bool
    misses_soft_modes() const
    {
      return true;
    }

    /// The eigenvalues of the principal part's inverse.
    dealii::AlignedVector<Number> diagonal;

    /// One over the mean viscosity of each cell.
    Number softness = 1.;

    /// Below one where the preconditioner underrates the error.
    double caution = 1;

    dealii::AlignedVector<Number> scratch;

  private:
    /// Conjugate gradients do not notice the factor #softness.
    void
    invert_unit_viscosity(Number *dst, const Number *src) const
    {
      invert_principal_part(dst, src);
      if (misses_soft_modes())
        soft_modes().add_solution(dst, src);
    }

    /// Calls @p take with the length of each step along #direction, and with its energy.
    template <typename Take>
    bool
    iterate(Number *residual, const double tolerance, const Take &take)
    {
      using std::max;
      const Number floor = round_off(residual);
      soft_modes().deflate(residual);
      invert_unit_viscosity(direction.data(), residual);
      Number       error  = inner(direction.data(), residual, size);
      const Number target = max(tolerance * tolerance * error, floor);
      for (std::size_t iteration = 1; iteration <= 1000 + 10 * size; ++iteration)
        {
          const Number active = exceeds(error, target);
          if (is_zero(active))
            return true;

          vmult(work.data(), direction.data());
          const Number step =
            quotient_or_zero(active * error, inner(direction.data(), work.data(), size));
          take(step, step * error);
          for (std::size_t i = 0; i < size; ++i)
            residual[i] -= step * work[i];

          // An exact inverse does not amplify the round-off in the null space.
          if (misses_soft_modes() || iteration % 8 == 0)
            soft_modes().deflate(residual);
          invert_unit_viscosity(work.data(), residual);
          const Number previous = std::exchange(error, inner(work.data(), residual, size));
          const Number memory   = quotient_or_zero(active * error, previous);
          for (std::size_t i = 0; i < size; ++i)
            direction[i] = work[i] + memory * direction[i];
        }
      return false;
    }

    /**
     * The squared error that solve() cannot get below. A load is tested with all of Q_p, and its
     * part in the lifting space may be round-off alone, as for RT_[0] on a nearly rectangular cell.
     */
    Number
    round_off(const Number *load) const
    {
      // The trace of the preconditioner says how much it amplifies noise.
      const Number trace = std::accumulate(diagonal.begin(), diagonal.end(), soft_modes().trace());
      constexpr double noise = 16 * std::numeric_limits<double>::epsilon();
      return noise * noise * trace * inner(load, load, size);
    }

    dealii::AlignedVector<Number> direction, work;
  };
} // namespace DGDissipation::internal

#endif
