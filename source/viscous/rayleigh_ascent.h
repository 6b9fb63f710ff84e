#ifndef dg_dissipation_viscous_rayleigh_ascent_h
#define dg_dissipation_viscous_rayleigh_ascent_h

#include <deal.II/base/aligned_vector.h>

#include <algorithm>
#include <random>

#include "viscous/cell_solver.h"

namespace DGDissipation::internal
{
  /**
   * Maximizes the Rayleigh quotient (x, B x) / (x, S x) on one batch of cells by nonlinear
   * conjugate gradients with an exact line search. S is the matrix of a CellSolver.
   */
  template <typename Number>
  class RayleighAscent
  {
  public:
    /// After so many steps a cell counts as too distorted.
    static constexpr unsigned int max_steps = 5000;

    /// The @p tolerance is about the relative error of the maximum.
    RayleighAscent(const std::size_t size, const double tolerance)
      : tolerance(tolerance)
      , b_x(size)
      , s_x(size)
      , ascent(size)
    {}

    /// The first direction. All cells start alike, so that the result does not depend on the
    /// partition.
    static void
    start(const CellSolver<Number> &problem, Number *p, Number *scratch)
    {
      std::minstd_rand random; // NOLINT(cert-msc32-c, cert-msc51-cpp)
      for (std::size_t i = 0; i < problem.size; ++i)
        scratch[i] = static_cast<double>(random()) / std::minstd_rand::max() - 0.5;
      problem.precondition(p, scratch);
    }

    /// Moves x along the direction p, given B p and S p.
    void
    step(const Number *p, const Number *b_p, const Number *s_p)
    {
      using std::max, std::sqrt;
      const std::size_t size = b_x.size();

      const Number pbx = inner(p, b_x.data(), size);
      const Number psx = inner(p, s_x.data(), size);
      const Number pbp = inner(p, b_p, size);
      const Number psp = inner(p, s_p, size);

      // Along x + t p, the derivative of the quotient has the sign of c0 + c1 t + c2 t^2. The
      // maximum is at t = b/a, which may be infinite, as it is in the first step from x = 0.
      const Number c0 = pbx * xsx - xbx * psx;
      const Number c1 = pbp * xsx - xbx * psp;
      const Number c2 = pbp * psx - pbx * psp;
      Number       a  = sqrt(max(c1 * c1 - 4. * c2 * c0, Number(0.))) - c1;
      Number       b  = is_zero(xsx) ? Number(1.) : 2. * c0;

      // Normalize a x + b p. A lane that has converged has p = 0, and keeps its x.
      const Number norm  = max(a * a * xsx + b * (2. * a * psx + b * psp), Number(0.));
      const Number moves = exceeds(norm, Number(0.));
      const Number scale = quotient_or_zero(Number(1.), sqrt(norm));
      a                  = a * scale + (1. - moves);
      b *= scale;

      xbx = a * a * xbx + b * (2. * a * pbx + b * pbp);
      xsx = a * a * xsx + b * (2. * a * psx + b * psp);
      for (std::size_t i = 0; i < size; ++i)
        {
          b_x[i] = a * b_x[i] + b * b_p[i];
          s_x[i] = a * s_x[i] + b * s_p[i];
        }
      kept = max(a, Number(0.));
    }

    /**
     * Replaces p by the next direction. The other arrays are scratch.
     *
     * On a strongly sheared cell the preconditioner alone is slow, and hides a part of the
     * gradient. So it gives way to an inner iteration after many steps, or once it sees no error.
     */
    void
    turn(CellSolver<Number> &problem, Number *p, Number *gradient, Number *residual)
    {
      using std::max;
      const std::size_t size  = b_x.size();
      const Number      theta = quotient();
      const Number      limit = tolerance * theta * theta;
      for (std::size_t i = 0; i < size; ++i)
        gradient[i] = active * (b_x[i] - theta * s_x[i]);

      const Number overlap  = inner(gradient, ascent.data(), size);
      Number       previous = slope;
      if (!solves)
        {
          problem.precondition(ascent.data(), gradient);
          slope    = inner(gradient, ascent.data(), size);
          solves   = ++n_steps > 200 || is_zero(exceeds(slope, limit));
          previous = solves ? Number(0.) : previous;
        }
      if (solves)
        {
          std::copy_n(gradient, size, residual);
          problem.solve(ascent.data(), residual, 1e-5);
          slope  = inner(gradient, ascent.data(), size);
          active = exceeds(slope, limit);
        }

      const Number moves  = exceeds(slope, limit);
      const Number memory = kept * max(quotient_or_zero(slope - overlap, previous), Number(0.));
      for (std::size_t i = 0; i < size; ++i)
        p[i] = moves * (ascent[i] + memory * p[i]);
    }

    Number
    quotient() const
    {
      return quotient_or_zero(xbx, xsx);
    }

    /// One in the lanes that have not converged.
    Number active = 1.;

  private:
    double                        tolerance;
    dealii::AlignedVector<Number> b_x;
    dealii::AlignedVector<Number> s_x;
    dealii::AlignedVector<Number> ascent;
    Number                        xbx   = 0.;
    Number                        xsx   = 0.;
    Number                        slope = 0.;

    /// The share of the previous x in this one. After a long step, the old direction is useless.
    Number kept = 0.;

    unsigned int n_steps = 0;
    bool         solves  = false;
  };
} // namespace DGDissipation::internal

#endif
