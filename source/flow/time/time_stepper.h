#ifndef dg_dissipation_flow_time_time_stepper_h
#define dg_dissipation_flow_time_time_stepper_h

#include <optional>

#include "flow/equations/flow_system.h"

namespace DGDissipation::internal
{
  struct StepResult
  {
    /// The integrals over the step, by the stepper's own quadrature.
    EnergyFlow energy;

    /// Half the squared distance of the result from an embedded one of order two.
    double embedded_error = 0;

    double first_dissipation_rate = 0;

    void
    add_stage(const unsigned int stage, const double weight, const EnergyFlow &rates)
    {
      energy.net_loss += weight * rates.net_loss;
      energy.input += weight * rates.input;
      if (stage == 0)
        first_dissipation_rate = rates.dissipation();
    }

    /// What FlowSystem::follow_inflow() has returned.
    void
    add_inflow(const double gain)
    {
      energy.net_loss -= gain;
      energy.input += gain;
    }
  };

  /// A one-step method for a FlowSystem.
  template <int dim>
  class TimeStepper
  {
  public:
    using VectorType = typename FlowSystem<dim>::VectorType;

    virtual ~TimeStepper() = default;

    /// Evaluates the first stage of a step from @p u ahead of time.
    virtual LossRates
    look_ahead(const VectorType &u, double time) = 0;

    /**
     * Advances @p u from @p time. @p first_rates are from look_ahead() for both, if that was the
     * last call. A step that has overflowed or thrown does not harm the next.
     */
    virtual StepResult
    step(VectorType &u, double time, double time_step, std::optional<EnergyFlow> first_rates) = 0;

    /// The largest step that is stable with a margin.
    virtual double
    stable_step(const SpectralRadii &radii) const = 0;

    /// A stepper may offer several methods of one order.
    virtual unsigned int
    n_variants() const
    {
      return 1;
    }

    /// The other functions refer to the method that was selected last, and at first to number 0.
    virtual void
    select(unsigned int /*variant*/)
    {}

    /// How much longer its steps are than those of number 0, at the same error.
    virtual double
    relative_accuracy() const
    {
      return 1;
    }

    virtual unsigned int
    order() const = 0;

    virtual unsigned int
    n_stages() const = 0;

    /// When a stage is evaluated, as a fraction of the step.
    virtual double
    stage_time(unsigned int stage) const = 0;

    /// The share of a stage in the step.
    virtual double
    stage_weight(unsigned int stage) const = 0;
  };
} // namespace DGDissipation::internal

#endif
