#ifndef dg_dissipation_flow_equations_scheme_settings_h
#define dg_dissipation_flow_equations_scheme_settings_h

#include "flow/equations/terms.h"
#include "terms/convection.h"

namespace DGDissipation::internal
{
  enum class Method
  {
    /// Discontinuous Q_k velocity and Q_{k-1} pressure, with the interior penalty method.
    dg,
    /// RT_[k] velocity and Q_k pressure, with the hybridized viscous term.
    hdiv_hdg
  };

  constexpr int
  n_convection_points(const Method method, const int degree)
  {
    return n_convection_points(method == Method::hdiv_hdg, degree);
  }

  /// The size of the Gauss rule for a given function, such as the initial velocity.
  constexpr int
  n_function_points(const int degree)
  {
    return degree + 8;
  }

  /// The discretization in space. The box kernels see this much of FlowSettings, without deal.II.
  struct SchemeSettings : TermSettings
  {
    Method       method = Method::hdiv_hdg;
    unsigned int degree = 4;

    /// lambda / lambda*.
    double penalty_factor = 1;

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
  };
} // namespace DGDissipation::internal

#endif
