#ifndef dg_dissipation_flow_time_energy_bound_h
#define dg_dissipation_flow_time_energy_bound_h

#include <algorithm>
#include <cmath>

#include "flow/time/time_stepper.h"

namespace DGDissipation::internal
{
  /**
   * Tells a blow-up from a gain of energy. The driving terms f allow d||u||/dt <= ||f||, and the
   * boundary adds the work that it has done. What goes far beyond that is an instability. Waiting
   * for an overflow would not do, since the automatic step shrinks as the velocity grows.
   */
  template <int dim>
  class EnergyBound
  {
  public:
    using VectorType = typename FlowSystem<dim>::VectorType;

    explicit EnergyBound(FlowSystem<dim> &system)
      : system(system)
    {}

    /// Goes on from @p u. A run that is driven may have gained on its @p initial_norm already.
    void
    reset(const VectorType &u, const double initial_norm)
    {
      const bool is_driven = !system.terms.driving.empty() || system.boundary.does_work();
      bound                = is_driven ? std::max(initial_norm, norm(u)) : initial_norm;
    }

    /// To be called after every step, with its result, the kinetic @p energy of that, its @p input,
    /// and the time at which it began.
    bool
    holds_after_step(const VectorType       &u,
                     const double            energy,
                     const double            input,
                     const TimeStepper<dim> &stepper,
                     const double            time,
                     const double            time_step)
    {
      // While the flow is within the bound, that need not grow and the force need not be measured.
      const double present = std::sqrt(2 * energy);
      if (present > bound && has_given_force())
        bound += time_step * largest_force(u, stepper, time, time_step);

      if (present > bound && system.boundary.does_work())
        bound = std::sqrt(bound * bound + 2 * std::abs(input));

      constexpr double tolerated_growth_of_energy = 10;
      return std::isfinite(present) && present <= std::sqrt(tolerated_growth_of_energy) * bound;
    }

  private:
    /// The force that holds a flow rate only makes up for friction, and is not measured.
    bool
    has_given_force() const
    {
      return system.driving.force() != nullptr ||
             !system.terms.driving.without({Term::force}).empty();
    }

    double
    norm(const VectorType &u) const
    {
      return std::sqrt(system.inner_product(u, u));
    }

    /// At the times of the stages, which is all that the step has seen of it.
    double
    largest_force(const VectorType       &u,
                  const TimeStepper<dim> &stepper,
                  const double            time,
                  const double            time_step)
    {
      VectorType force;
      system.initialize_vector(force);
      double largest = 0;
      for (unsigned int i = 0; i < stepper.n_stages(); ++i)
        {
          system.update_coefficients(u, time + stepper.stage_time(i) * time_step);
          system.apply(force, u, system.terms.driving);
          largest = std::max(largest, norm(force));
        }
      return largest;
    }

    FlowSystem<dim> &system;

    /// On ||u||.
    double bound = 0;
  };
} // namespace DGDissipation::internal

#endif
