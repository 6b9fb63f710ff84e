#ifndef dg_dissipation_viscous_rayleigh_ascent_h
#define dg_dissipation_viscous_rayleigh_ascent_h

#include <deal.II/base/aligned_vector.h>

#include <algorithm>

#include "base/lanes.h"

namespace DGDissipation::internal
{
  /**
   * Maximizes the Rayleigh quotient (x, B x) / (x, S x) on one batch of cells by nonlinear
   * conjugate gradients with an exact line search. S is the matrix of a CellProblem.
   */
  class RayleighAscent
  {
  public:
    /// The @p tolerance is about the relative error of the maximum.
    RayleighAscent(const std::size_t size, const double tolerance)
      : tolerance(tolerance)
      , b_x(size)
      , s_x(size)
      , ascent(size)
    {}

    /// Moves x along the direction p, given B p and S p.
    void
    step(const Simd *p, const Simd *b_p, const Simd *s_p)
    {
      const std::size_t size = b_x.size();

      const Simd pbx = inner(p, b_x.data(), size);
      const Simd psx = inner(p, s_x.data(), size);
      const Simd pbp = inner(p, b_p, size);
      const Simd psp = inner(p, s_p, size);

      // Along x + t p, the derivative of the quotient has the sign of c0 + c1 t + c2 t^2. The
      // maximum is at t = b/a, which may be infinite, as it is in the first step from x = 0.
      const Simd c0 = pbx * xsx - xbx * psx;
      const Simd c1 = pbp * xsx - xbx * psp;
      const Simd c2 = pbp * psx - pbx * psp;
      Simd       a  = std::sqrt(std::max(c1 * c1 - 4. * c2 * c0, Simd(0.))) - c1;
      Simd       b  = is_zero(xsx) ? Simd(1.) : 2. * c0;

      // Normalize a x + b p. A lane that has converged has p = 0, and keeps its x.
      const Simd norm  = std::max(a * a * xsx + b * (2. * a * psx + b * psp), Simd(0.));
      const Simd moves = exceeds(norm, Simd(0.));
      const Simd scale = quotient_or_zero(Simd(1.), std::sqrt(norm));
      a                = a * scale + (1. - moves);
      b *= scale;

      xbx = a * a * xbx + b * (2. * a * pbx + b * pbp);
      xsx = a * a * xsx + b * (2. * a * psx + b * psp);
      for (std::size_t i = 0; i < size; ++i)
        {
          b_x[i] = a * b_x[i] + b * b_p[i];
          s_x[i] = a * s_x[i] + b * s_p[i];
        }
      kept = std::max(a, Simd(0.));
    }

    /**
     * Replaces p by the next direction. The other arrays are scratch.
     *
     * On a strongly sheared cell the preconditioner alone is slow, and hides a part of the
     * gradient. So it gives way to an inner iteration after many steps, or once it sees no error.
     */
    template <typename Problem>
    void
    turn(Problem &problem, Simd *p, Simd *gradient, Simd *residual)
    {
      const std::size_t size  = b_x.size();
      const Simd        theta = quotient();
      const Simd        limit = tolerance * theta * theta;
      for (std::size_t i = 0; i < size; ++i)
        gradient[i] = active * (b_x[i] - theta * s_x[i]);

      const Simd overlap  = inner(gradient, ascent.data(), size);
      Simd       previous = slope;
      if (!solves)
        {
          problem.precondition(ascent.data(), gradient);
          slope    = inner(gradient, ascent.data(), size);
          solves   = ++n_steps > 200 || is_zero(exceeds(slope, limit));
          previous = solves ? Simd(0.) : previous;
        }
      if (solves)
        {
          std::copy_n(gradient, size, residual);
          problem.solve(ascent.data(), residual, 1e-5);
          slope  = inner(gradient, ascent.data(), size);
          active = exceeds(slope, limit);
        }

      const Simd moves  = exceeds(slope, limit);
      const Simd memory = kept * std::max(quotient_or_zero(slope - overlap, previous), Simd(0.));
      for (std::size_t i = 0; i < size; ++i)
        p[i] = moves * (ascent[i] + memory * p[i]);
    }

    Simd
    quotient() const
    {
      return quotient_or_zero(xbx, xsx);
    }

    /// One in the lanes that have not converged.
    Simd active = 1.;

  private:
    double                      tolerance;
    dealii::AlignedVector<Simd> b_x;
    dealii::AlignedVector<Simd> s_x;
    dealii::AlignedVector<Simd> ascent;
    Simd                        xbx   = 0.;
    Simd                        xsx   = 0.;
    Simd                        slope = 0.;

    /// The share of the previous x in this one. After a long step, the old direction is useless.
    Simd kept = 0.;

    unsigned int n_steps = 0;
    bool         solves  = false;
  };
} // namespace DGDissipation::internal

#endif
