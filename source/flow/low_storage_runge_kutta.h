#ifndef dg_dissipation_flow_low_storage_runge_kutta_h
#define dg_dissipation_flow_low_storage_runge_kutta_h

#include <algorithm>
#include <array>
#include <cmath>

#include "flow/time_stepper.h"

namespace DGDissipation::internal
{
  /**
   * An explicit method of order four in Williamson's form, which needs one vector besides u.
   *
   * Its 13 coefficients come from a numerical optimization. Eight meet the order conditions. Three
   * give the stability polynomial the largest half ellipse with an axis ratio of 0.68, which suits
   * central convection with little viscosity. The last two minimize the error terms of order five.
   */
  struct LowStorageScheme
  {
    static constexpr unsigned int n_stages = 7;

    static constexpr std::array<double, n_stages> a{{0,
                                                     -0.6018275983792108,
                                                     -0.8220557271173541,
                                                     -0.7526876983680142,
                                                     -1.7280868668620113,
                                                     -1.3645386162896438,
                                                     -1.0676395671735974}};
    static constexpr std::array<double, n_stages> b{{0.1549306641123522,
                                                     0.3441504711833109,
                                                     0.2659909224028716,
                                                     0.4168995769141033,
                                                     0.4623038728356931,
                                                     0.3013238138625609,
                                                     0.09882367884564432}};

    /// The semi-axes of a half ellipse inside the region of stability.
    static constexpr double imaginary_limit = 5.15, real_limit = 3.5;
  };

  template <int dim>
  class LowStorageRungeKutta final : public TimeStepper<dim>
  {
  public:
    using VectorType = typename FlowSystem<dim>::VectorType;
    using Scheme     = LowStorageScheme;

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
      for (unsigned int i = 0; i < Scheme::n_stages; ++i)
        {
          const double b = Scheme::b[i] * time_step;
          if (i == 0 && has_first_stage)
            {
              rate = *first_rate;
              u.add(b, slope);
            }
          else
            rate =
              Scheme::a[i] * rate +
              system.perform_stage(u, slope, time + stage_time(i) * time_step, Scheme::a[i], b);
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
        return margin / std::hypot(radii.convective / Scheme::imaginary_limit,
                                   radii.stiff / Scheme::real_limit);
      return margin * std::min(Scheme::imaginary_limit, Scheme::real_limit) /
             (radii.convective + radii.stiff);
    }

    unsigned int
    n_stages() const override
    {
      return Scheme::n_stages;
    }

    /// What the earlier stages make of dt/dt = 1.
    double
    stage_time(const unsigned int stage) const override
    {
      double time = 0, rate = 0;
      for (unsigned int i = 0; i < stage; ++i)
        {
          rate = Scheme::a[i] * rate + 1;
          time += Scheme::b[i] * rate;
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
  };
} // namespace DGDissipation::internal

#endif
