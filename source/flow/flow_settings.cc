#include "flow/flow_settings.h"

#include <sstream>

#include "base/errors.h"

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
    if (!settings.mesh.is_structured())
      throw InputError("The method hdiv-hdg runs on boxes, deformed or not. For a mesh file or "
                       "local refinement, use the method dg.");
  }


  std::vector<std::string>
  penalty_warnings(const FlowSettings &settings)
  {
    const SchemeSettings &scheme      = settings.scheme;
    const bool            is_gradient = settings.lifting == LiftingSpace::gradient;

    // The threshold is (k+1)(k+2) for the tensor-product lifting and k(k+1) for the gradient
    // lifting, and half of that for the interior penalty method.
    const double k = scheme.degree;
    const double threshold =
      (k + 1) * (is_gradient ? k : k + 2) / (scheme.method == Method::dg ? 2 : 1);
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
} // namespace DGDissipation::internal
