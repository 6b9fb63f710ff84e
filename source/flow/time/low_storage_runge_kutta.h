#ifndef dg_dissipation_flow_time_low_storage_runge_kutta_h
#define dg_dissipation_flow_time_low_storage_runge_kutta_h

#include <algorithm>
#include <cmath>

#include "flow/time/low_storage_schemes.h"
#include "flow/time/time_stepper.h"

namespace DGDissipation::internal
{
  /// Its variants are the low_storage_schemes.
  template <int dim>
  class LowStorageRungeKutta final : public TimeStepper<dim>
  {
  public:
    using VectorType = typename FlowSystem<dim>::VectorType;

    explicit LowStorageRungeKutta(FlowSystem<dim> &system)
      : system(system)
    {
      system.initialize_vector(slope);
    }

    LossRates
    look_ahead(const VectorType &u, const double time) override
    {
      return system.evaluate_with_rates(slope, u, time);
    }

    double
    step(VectorType                 &u,
         const double                time,
         const double                time_step,
         const std::optional<double> first_rate) override
    {
      if (system.is_iterative())
        system.stage_tolerance = fitting_tolerance(u, time, time_step);

      // A first stage from look_ahead() would be more accurate than that of a resumed run.
      const bool has_first_stage = first_rate && !system.is_iterative();

      double rate = 0, dissipated = 0;
      for (unsigned int i = 0; i < scheme.n_stages; ++i)
        {
          const double b = scheme.b[i] * time_step;
          if (i == 0 && has_first_stage)
            {
              rate = *first_rate;
              u.add(b, slope);
            }
          else
            rate = scheme.a[i] * rate +
                   system.perform_stage(u, slope, time + stage_time(i) * time_step, scheme.a[i], b);
          dissipated += b * rate;
        }
      system.finish_step(u);
      return dissipated;
    }

    double
    stable_step(const SpectralRadii &radii, const bool is_skew) const override
    {
      constexpr double margin = 0.95;
      if (is_skew)
        return margin / std::hypot(radii.convective / scheme.imaginary_limit,
                                   radii.stiff / scheme.real_limit);
      return margin * std::min(scheme.imaginary_limit, scheme.real_limit) /
             (radii.convective + radii.stiff);
    }

    unsigned int
    n_variants() const override
    {
      return low_storage_schemes.size();
    }

    void
    select(const unsigned int variant) override
    {
      scheme = low_storage_schemes.at(variant);
    }

    unsigned int
    n_stages() const override
    {
      return scheme.n_stages;
    }

    /// What the earlier stages make of dt/dt = 1.
    double
    stage_time(const unsigned int stage) const override
    {
      double time = 0, rate = 0;
      for (unsigned int i = 0; i < stage; ++i)
        {
          rate = scheme.a[i] * rate + 1;
          time += scheme.b[i] * rate;
        }
      return time;
    }

  private:
    /// The error that a stage may have. It falls with the step as that of the method does.
    double
    fitting_tolerance(const VectorType &u, const double time, const double time_step) const
    {
      constexpr double at_limit_of_stability = 1e-6;
      system.update_coefficients(u, time);
      const double share = time_step / stable_step(system.spectral_radii(u), true);
      return at_limit_of_stability * std::pow(std::min(1., share), 4);
    }

    FlowSystem<dim> &system;
    VectorType       slope;
    LowStorageScheme scheme = low_storage_schemes[0];
  };
} // namespace DGDissipation::internal

#endif
