#ifndef dg_dissipation_flow_automatic_step_h
#define dg_dissipation_flow_automatic_step_h

#include <algorithm>

#include "flow/time_stepper.h"

namespace DGDissipation::internal
{
  /**
   * The largest stable step from @p time, up to @p horizon. @p radii are those of the present flow.
   * A force can speed the flow up within the step, which matters most in a start from rest.
   */
  template <int dim>
  double
  automatic_step(FlowSystem<dim>        &system,
                 const TimeStepper<dim> &stepper,
                 const SpectralRadii    &radii,
                 const bool              is_skew,
                 const double            time,
                 const double            horizon)
  {
    double step = stepper.stable_step(radii, is_skew);
    if (system.driving.force() == nullptr)
      return step;
    step = std::min(step, horizon);

    // The golden section is unlikely to meet a zero of a periodic force.
    double growth = system.spectral_radii(*system.driving.force()).convective;
    for (const double fraction : {0.618, 1.})
      if (system.driving.varies_in_time())
        {
          system.driving.update(time + fraction * step);
          growth = std::max(growth, system.spectral_radii(*system.driving.force()).convective);
        }

    while (step > stepper.stable_step({radii.convective + step * growth, radii.stiff}, is_skew))
      step *= 0.98;
    return step;
  }
} // namespace DGDissipation::internal

#endif
