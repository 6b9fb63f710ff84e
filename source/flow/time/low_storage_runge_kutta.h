#ifndef dg_dissipation_flow_time_low_storage_runge_kutta_h
#define dg_dissipation_flow_time_low_storage_runge_kutta_h

#include <deal.II/base/tensor.h>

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
      system.initialize_vector(error);
    }

    LossRates
    look_ahead(const VectorType &u, const double time) override
    {
      return system.evaluate_with_rates(slope, u, time);
    }

    StepResult
    step(VectorType                     &u,
         const double                    time,
         const double                    time_step,
         const std::optional<EnergyFlow> first_rates) override
    {
      if (system.is_iterative())
        system.stage_tolerance = fitting_tolerance(u, time, time_step);

      // A first stage from look_ahead() would be more accurate than that of a resumed run.
      const bool has_first_stage = first_rates && !system.is_iterative();
      if (!has_first_stage && !is_slope_finite)
        slope = 0;
      is_slope_finite = false;

      const LowStorageScheme::ByStage times = scheme.times(), in_error = error_weights();

      StepResult result;
      for (unsigned int i = 0; i < scheme.n_stages; ++i)
        {
          const double b = scheme.b[i] * time_step;
          if (i == 0 && has_first_stage)
            u.add(b, slope);
          result.add_stage(
            i,
            stage_weight(i) * time_step,
            i == 0 && has_first_stage ?
              *first_rates :
              system.perform_stage(u, slope, time + times[i] * time_step, scheme.a[i], b));
          const double reached = i + 1 < scheme.n_stages ? times[i + 1] : 1;
          result.add_inflow(system.follow_inflow(u, time + reached * time_step));

          if (i == 0)
            error.equ(in_error[i] * time_step, slope);
          else if (in_error[i] != 0)
            error.add(in_error[i] * time_step, slope);
        }
      system.finish_step(u);
      result.embedded_error = system.inner_product(error, error) / 2;
      is_slope_finite       = std::isfinite(result.embedded_error);
      return result;
    }

    double
    stable_step(const SpectralRadii &radii) const override
    {
      constexpr double margin = 0.95;
      return margin / std::hypot(radii.convective / scheme.imaginary_limit,
                                 (radii.upwind + radii.stiff) / scheme.real_limit);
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

    /// By the error for a wave that turns by one radian in a step.
    double
    relative_accuracy() const override
    {
      const std::complex<double> z(0, 1);
      return std::pow(std::abs(low_storage_schemes[0].amplification(z) - std::exp(z)) /
                        std::abs(scheme.amplification(z) - std::exp(z)),
                      1. / (order() + 1));
    }

    unsigned int
    order() const override
    {
      return 4;
    }

    unsigned int
    n_stages() const override
    {
      return scheme.n_stages;
    }

    double
    stage_time(const unsigned int stage) const override
    {
      return scheme.times()[stage];
    }

    double
    stage_weight(const unsigned int stage) const override
    {
      LowStorageScheme::ByStage unit{};
      unit[stage] = 1;
      return scheme.integrate(unit)[scheme.n_stages];
    }

  private:
    /**
     * The weights of three slopes whose sum vanishes up to order two, and then has the error of the
     * trapezoidal rule on a linear problem.
     */
    LowStorageScheme::ByStage
    error_weights() const
    {
      const std::array<unsigned int, 3> stages{{0, scheme.n_stages / 2, scheme.n_stages - 1}};
      dealii::Tensor<2, 3>              slopes;
      LowStorageScheme::ByStage         u = scheme.times(), weights{};
      for (unsigned int power = 0; power < 3; ++power, u = scheme.integrate(u))
        for (unsigned int j = 0; j < 3; ++j)
          slopes[power][j] = (u[stages[j] + 1] - u[stages[j]]) / scheme.b[stages[j]];
      for (unsigned int j = 0; j < 3; ++j)
        weights[stages[j]] = invert(slopes)[j][2] / 12;
      return weights;
    }

    /// The error that a stage may have. It falls with the step as that of the method does.
    double
    fitting_tolerance(const VectorType &u, const double time, const double time_step) const
    {
      constexpr double at_limit_of_stability = 1e-6;
      system.update_coefficients(u, time);
      const double share = time_step / stable_step(system.spectral_radii(u));
      return at_limit_of_stability * std::pow(std::min(1., share), 4);
    }

    FlowSystem<dim> &system;
    VectorType       slope, error;
    LowStorageScheme scheme = low_storage_schemes[0];

    /// The first stage multiplies the old slope by zero.
    bool is_slope_finite = true;
  };
} // namespace DGDissipation::internal

#endif
