#include "flow/flow_settings.h"

#include <dg_dissipation/dissipation/minimal_penalty.h>

#include <cmath>
#include <sstream>

#include "base/errors.h"
#include "base/text.h"
#include "flow/box/box_terms.h"
#include "flow/equations/discretization.h"

namespace DGDissipation::internal
{
  void
  check_settings(const FlowSettings &settings)
  {
    const SchemeSettings &scheme = settings.scheme;
    if (scheme.degree < 1 || scheme.degree > SchemeSettings::max_degree)
      throw InputError("The degree must be between 1 and " +
                       std::to_string(SchemeSettings::max_degree) + ".");

    if (scheme.method == Method::dg)
      return;
    if (scheme.is_stabilized())
      throw InputError("The divergence and normal jump penalties belong to the method dg.");
    if (!(scheme.penalty_factor > 0))
      throw InputError(
        "The method hdiv-hdg needs a positive penalty, since its trace divides by it.");
  }


  bool
  needs_general_system(const FlowSettings &settings)
  {
    return !settings.mesh.is_structured() ||
           !box::has_kernels_for(ActiveTerms(settings.scheme).all);
  }


  std::vector<std::string>
  penalty_warnings(const FlowSettings &settings, const double shape_factor)
  {
    const SchemeSettings &scheme      = settings.scheme;
    const bool            is_gradient = settings.lifting == LiftingSpace::gradient;
    const double          threshold =
      shape_factor * minimal_penalty(viscous_scheme(scheme), scheme.degree, settings.lifting);
    if (scheme.penalty() >= threshold * (1 - 1e-12))
      return {};

    SchemeSettings unit = scheme;
    unit.penalty_factor = 1;
    std::ostringstream message;
    message << "The penalty " << scheme.penalty() << " is below the threshold " << threshold
            << " of the " << (is_gradient ? "gradient" : "tensor-product")
            << " lifting (a penalty factor of " << threshold / unit.penalty()
            << "), so the numerical dissipation can be negative"
            << (is_gradient ? " and the run unstable." : ".");
    return {message.str()};
  }


  std::vector<std::string>
  flow_rate_warnings(const std::array<double, 3> &mean, const double energy)
  {
    const std::string remedy =
      " To hold another one, give its bulk velocity in Flow/Hold flow rate.";
    if (std::abs(mean[0]) <= 0.01 * std::sqrt(2 * energy))
      return {"The flow rate that is held, along x, is zero or nearly so." + remedy};
    if (std::hypot(mean[1], mean[2]) > 0.05 * std::abs(mean[0]))
      return {"The mean flow is not along x, and only its flow rate along x is held." + remedy};
    return {};
  }
} // namespace DGDissipation::internal
