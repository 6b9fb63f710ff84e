#ifndef dg_dissipation_flow_time_step_control_h
#define dg_dissipation_flow_time_step_control_h

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "base/errors.h"
#include "flow/flow_state.h"
#include "flow/time/given_signals.h"
#include "flow/time/time_stepper.h"

namespace DGDissipation::internal
{
  /// The slack keeps round-off from adding a step when a fixed one divides the @p span.
  inline double
  count_steps(const double span, const double largest_step)
  {
    return std::max(1., std::ceil(span / largest_step * (1 - 1e-9)));
  }

  struct TakenStep
  {
    double length;

    EnergyFlow flow;

    /// The kinetic energy at the end.
    double energy;
  };

  /**
   * Takes steps of the length that their measured error allows, and repeats those that fail.
   * doc/flow_solver.md has the method. All that it remembers is in the FlowHistory.
   */
  template <int dim>
  class StepControl
  {
  public:
    using VectorType = typename FlowSystem<dim>::VectorType;

    StepControl(FlowSystem<dim>  &system,
                TimeStepper<dim> &stepper,
                GivenSignals      signals,
                const double      tolerance,
                const double      volume)
      : system(system)
      , stepper(stepper)
      , signals(std::move(signals))
      , tolerance(tolerance)
      , volume(volume)
    {
      system.initialize_vector(start);
    }

    /**
     * Takes the first of the equal steps that cross @p span, from @p u with this kinetic @p energy.
     * Of the @p history, it updates the memory and counts what it repeats.
     */
    TakenStep
    advance(VectorType               &u,
            const double              energy,
            FlowHistory              &history,
            const double              span,
            std::optional<EnergyFlow> first_rates)
    {
      StepMemory &memory = history.step_memory;
      system.update_coefficients(u, history.time);
      const SpectralRadii radii = system.spectral_radii(u);
      start                     = u;

      // No step is accurate across a jump of the given data, or relative to a flow at rest.
      const double fastest  = radii.convective + radii.upwind + radii.stiff;
      const double shortest = std::max(1e-5 * std::min(span, 1 / fastest), 1e-13 * history.time);
      if (memory.accurate_step == 0)
        memory.accurate_step = signals.vary_in_time() ? 1e-3 * span : largest_growth * span;

      while (true)
        {
          const double step     = plan(radii, memory, shortest, span);
          const bool   is_final = step <= shortest * (1 + 1e-6);
          if (!is_final &&
              !signals.are_resolved(stepper, history.time, step, tolerance, energy / volume))
            {
              memory.accurate_step = step / largest_growth / stepper.relative_accuracy();
              continue;
            }

          const double noise = round_off(energy, history, step);
          StepResult   result{{}, std::numeric_limits<double>::infinity()};
          try
            {
              result = stepper.step(u, history.time, step, std::exchange(first_rates, {}));
            }
          catch (const RunError &)
            {
              if (is_final)
                throw;
            }

          const TakenStep taken{step, result.energy, system.inner_product(u, u) / 2};
          const double    loss = energy - taken.energy - taken.flow.net_loss;
          const double    of_loss =
            std::abs(loss) / (tolerance * std::abs(result.energy.dissipation()) + noise);
          const double of_result =
            result.embedded_error / (tolerance * std::max(energy, taken.energy) + noise);
          const bool is_finite = std::isfinite(of_loss + of_result);

          const bool is_accurate =
            adapt_to_error(memory, step, is_finite ? std::max(of_loss, of_result) : 1e10);
          const bool is_stable =
            adapt_reach(memory,
                        step / stepper.stable_step(radii),
                        is_finite ? loss / noise : -2,
                        result.energy.dissipation() >
                          (1 + tolerance / 2) * step * result.first_dissipation_rate);
          if (is_final || (is_accurate && is_stable))
            return taken;

          u = start;
          ++history.n_repeated_steps;
          history.n_stages += stepper.n_stages();
        }
    }

  private:
    static constexpr double largest_growth = 2;

    /// Selects the variant that crosses @p span with the fewest stages, and returns its step.
    double
    plan(const SpectralRadii &radii,
         const StepMemory    &memory,
         const double         shortest,
         const double         span)
    {
      unsigned int best          = 0;
      double       n_steps       = 1;
      double       fewest_stages = std::numeric_limits<double>::infinity();
      for (unsigned int variant = 0; variant < stepper.n_variants(); ++variant)
        {
          stepper.select(variant);
          const double limit =
            std::min({std::max(shortest, memory.accurate_step * stepper.relative_accuracy()),
                      memory.reach_of(variant) * stepper.stable_step(radii),
                      stepper.stable_step({0, radii.stiff})});
          if (const double n = count_steps(span, limit); n * stepper.n_stages() < fewest_stages)
            {
              best          = variant;
              n_steps       = n;
              fewest_stages = n * stepper.n_stages();
            }
        }
      stepper.select(selected = best);
      return span / n_steps;
    }

    /// In the energy. The part of a force that the pressure takes leaves some in a flow at rest.
    double
    round_off(const double energy, const FlowHistory &history, const double step) const
    {
      const VectorType *f    = system.driving.force();
      const double      push = f != nullptr ? system.inner_product(*f, *f) : 0;
      return 1e-13 * (energy + volume * history.initial_energy + system.boundary.squared_scale +
                      push * step * (history.time + step)) +
             std::numeric_limits<double>::min();
    }

    /// The steps aim at an @p error of one, and pass up to two. Returns whether this one does.
    bool
    adapt_to_error(StepMemory &memory, const double step, const double error) const
    {
      const bool   passes = error <= 2;
      const double length = step / stepper.relative_accuracy();
      const double factor = std::pow(error, -1. / (stepper.order() + 1));

      // A step that was cut short for an output time does not hold the next ones back.
      memory.accurate_step =
        passes ?
          std::min(factor * length, std::max(memory.accurate_step, largest_growth * length)) :
          std::max(0.9 * factor, 0.2) * length;
      return passes;
    }

    /**
     * The bound on stability is sharp for a uniform flow, and much too short for a turbulent one.
     * So steps may exceed it for as long as they are seen to damp. @p loss is in units of
     * round-off. A flow whose dissipation @p is_rising fills scales that were empty. There the
     * damping of the others could hide an instability.
     *
     * Returns whether a step of @p share times the bound may stand.
     */
    bool
    adapt_reach(StepMemory  &memory,
                const double share,
                const double loss,
                const bool   is_rising) const
    {
      if (loss < -1 && share > 1 + 1e-6)
        {
          memory.limits[selected] = std::max(1., 0.9 * share);
          return false;
        }
      // A limit from a violent transient must not rule a variant out for good.
      for (double &limit : memory.limits)
        limit *= loss > 1 && limit < memory.reach ? 1.0005 : 1;

      if (is_rising)
        memory.reach = std::max(1., memory.reach / 1.02);
      else if (loss > 1 && memory.reach_of(selected) < largest_growth * share)
        {
          if (memory.reach_of(selected) < memory.reach)
            memory.limits[selected] *= 1.004;
          else
            memory.reach *= 1.1;
        }
      return true;
    }

    FlowSystem<dim>   &system;
    TimeStepper<dim>  &stepper;
    const GivenSignals signals;
    const double       tolerance, volume;

    unsigned int selected = 0;

    /// To repeat a step from.
    VectorType start;
  };
} // namespace DGDissipation::internal

#endif
