#ifndef dg_dissipation_flow_time_automatic_step_h
#define dg_dissipation_flow_time_automatic_step_h

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "flow/time/time_stepper.h"

namespace DGDissipation::internal
{
  /// The slack keeps round-off from adding a step when a fixed one divides the @p span.
  inline double
  count_steps(const double span, const double largest_step)
  {
    return std::max(1., std::ceil(span / largest_step * (1 - 1e-9)));
  }

  /**
   * Whether the fastest waves outlive many steps. They then carry energy, and a step at the limit
   * of stability is too long for them. The ratio is empirical: at its peak the vortex at Re = 1600
   * on 8^3 cells has about twice this at degree 4, and less at degree 8.
   */
  inline bool
  is_hardly_damped(const SpectralRadii &radii)
  {
    return radii.convective > 15 * radii.stiff;
  }

  /// How fast the force can raise the radius of convection, from @p time over @p step.
  template <int dim>
  double
  growth_of_convection(FlowSystem<dim> &system, const double time, const double step)
  {
    if (system.driving.force() == nullptr)
      return 0;

    // The golden section is unlikely to meet a zero of a periodic force.
    double growth = system.spectral_radii(*system.driving.force()).convective;
    for (const double fraction : {0.618, 1.})
      if (system.driving.varies_in_time())
        {
          system.driving.update(time + fraction * step);
          growth = std::max(growth, system.spectral_radii(*system.driving.force()).convective);
        }
    return growth;
  }

  /**
   * Selects the variant of @p stepper that begins the way across @p horizon with the fewest stages,
   * and returns its step from @p time. All steps of that way take the same share of their limits.
   * A flow that is hardly damped keeps the first and most accurate variant, unless one step will
   * do.
   *
   * @p radii are those of the present flow. A force can speed the flow up within the step, which
   * matters most in a start from rest.
   */
  template <int dim>
  double
  automatic_step(FlowSystem<dim>     &system,
                 TimeStepper<dim>    &stepper,
                 const SpectralRadii &radii,
                 const bool           is_skew,
                 const double         time,
                 const double         horizon)
  {
    stepper.select(0);
    const double growth =
      growth_of_convection(system, time, std::min(stepper.stable_step(radii, is_skew), horizon));

    std::vector<double> limits, costs;
    for (unsigned int variant = 0; variant < stepper.n_variants(); ++variant)
      {
        stepper.select(variant);
        double step = std::min(stepper.stable_step(radii, is_skew), horizon);
        while (step > stepper.stable_step({radii.convective + step * growth, radii.stiff}, is_skew))
          step *= 0.98;
        limits.push_back(step);
        costs.push_back(stepper.n_stages());
      }

    const bool takes_one_step = *std::max_element(limits.begin(), limits.end()) == horizon;
    if (is_skew && limits.size() > 1 && !takes_one_step && is_hardly_damped(radii))
      {
        constexpr double accurate_share = 0.8;
        stepper.select(0);
        return horizon / count_steps(horizon, accurate_share * limits[0]);
      }

    // One step may have another variant than the rest, but equal steps win a tie.
    std::size_t best      = 0;
    double      best_step = 0, fewest_stages = std::numeric_limits<double>::infinity();
    for (std::size_t shift = 0; shift < limits.size(); ++shift)
      for (std::size_t first = 0; first < limits.size(); ++first)
        {
          const std::size_t rest   = (first + shift) % limits.size();
          const double      n_more = shift == 0 ? count_steps(horizon, limits[rest]) - 1 :
                                                  count_steps(horizon - limits[first], limits[rest]);
          if (const double n_stages = costs[first] + n_more * costs[rest]; n_stages < fewest_stages)
            {
              best          = first;
              best_step     = horizon / (1 + n_more * (limits[rest] / limits[first]));
              fewest_stages = n_stages;
            }
        }
    stepper.select(best);
    return best_step;
  }
} // namespace DGDissipation::internal

#endif
