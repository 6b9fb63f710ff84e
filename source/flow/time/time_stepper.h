#ifndef dg_dissipation_flow_time_time_stepper_h
#define dg_dissipation_flow_time_time_stepper_h

#include <optional>

#include "flow/equations/flow_system.h"

namespace DGDissipation::internal
{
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
     * Advances @p u from @p time, and returns the integral of -(u, du/dt) over the step, by the
     * same method. @p first_rate is the total that look_ahead() has returned for both, if it was
     * called.
     */
    virtual double
    step(VectorType &u, double time, double time_step, std::optional<double> first_rate) = 0;

    /**
     * The largest step that is stable with a margin. @p is_skew says that the spectrum of
     * convection lies on the imaginary axis.
     */
    virtual double
    stable_step(const SpectralRadii &radii, bool is_skew) const = 0;

    /// A stepper may offer several methods of one order, with different numbers of stages.
    virtual unsigned int
    n_variants() const
    {
      return 1;
    }

    /// The other functions refer to the method that was selected last, and at first to number 0.
    virtual void
    select(unsigned int /*variant*/)
    {}

    virtual unsigned int
    n_stages() const = 0;

    /// When a stage is evaluated, as a fraction of the step.
    virtual double
    stage_time(unsigned int stage) const = 0;
  };
} // namespace DGDissipation::internal

#endif
