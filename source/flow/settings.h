#ifndef dg_dissipation_flow_settings_h
#define dg_dissipation_flow_settings_h

#include <optional>

namespace DGDissipation::internal
{
  enum class Method
  {
    /// Discontinuous Q_k velocity and Q_{k-1} pressure, with the interior penalty method.
    dg,
    /// RT_[k] velocity and Q_k pressure, with the hybridized viscous term.
    hdiv_hdg
  };

  /// The size of the smallest Gauss rule that integrates convection exactly on a box.
  constexpr int
  n_convection_points(const Method method, const int degree)
  {
    return (3 * degree + (method == Method::dg ? 2 : 4)) / 2;
  }

  /// The discretization in space.
  struct SchemeSettings
  {
    Method       method    = Method::hdiv_hdg;
    unsigned int degree    = 4;
    double       viscosity = 1. / 1600;

    /// lambda / lambda*.
    double penalty_factor = 1;

    /// 0 for the central flux, 1 for the upwind flux.
    double upwind_factor = 0;

    /**
     * The factors zeta_D and zeta_C of the stabilization of Method::dg,
     *   j_h(u,v) = sum_K zeta_D U_K |K|^(1/d) / (k+1) (div u, div v)_K
     *            + sum_F zeta_C {U_K} ([u].n, [v].n)_F,
     * where U_K is the root mean square of the velocity on K. A wall counts as half a face
     * between a cell and its mirror image.
     */
    double divergence_penalty  = 0;
    double normal_jump_penalty = 0;

    static constexpr unsigned int max_degree = 8;

    /// The highest degree of the velocity along an axis.
    unsigned int
    velocity_degree() const
    {
      return method == Method::dg ? degree : degree + 1;
    }

    /// lambda on a box. On other cells it is scaled by C_K / (k (k+1)).
    double
    penalty() const
    {
      const double k = degree;
      return penalty_factor * (method == Method::dg ? k * (k + 1) / 2 : (k + 1) * (k + 2));
    }

    bool
    is_stabilized() const
    {
      return divergence_penalty > 0 || normal_jump_penalty > 0;
    }
  };

  enum class TimeIntegrator
  {
    explicit_runge_kutta,
    /// Viscosity and stabilization are implicit, convection is explicit.
    imex
  };

  /// The discretization in time.
  struct TimeSettings
  {
    TimeIntegrator integrator = TimeIntegrator::explicit_runge_kutta;

    /// The largest step. Without one, the step follows the limit of stability.
    std::optional<double> time_step;
  };
} // namespace DGDissipation::internal

#endif
