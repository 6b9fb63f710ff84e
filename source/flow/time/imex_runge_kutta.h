#ifndef dg_dissipation_flow_time_imex_runge_kutta_h
#define dg_dissipation_flow_time_imex_runge_kutta_h

#include <array>
#include <numeric>

#include "flow/time/stiff_solver.h"
#include "flow/time/time_stepper.h"

namespace DGDissipation::internal
{
  /**
   * ARK3(2)4L[2]SA of Kennedy and Carpenter (Appl. Numer. Math. 44, 2003): order three, with an
   * L-stable implicit part. Both parts have the last implicit row as their weights.
   */
  struct ImexScheme
  {
    static constexpr unsigned int n_stages = 4;
    using Tableau                          = std::array<std::array<double, n_stages>, n_stages>;

    static constexpr double diagonal = 1767732205903. / 4055673282236;

    static constexpr Tableau explicit_part{
      {{{0, 0, 0, 0}},
       {{2 * diagonal, 0, 0, 0}},
       {{5535828885825. / 10492691773637, 788022342437. / 10882634858940, 0, 0}},
       {{6485989280629. / 16251701735622,
         -4246266847089. / 9704473918619,
         10755448449292. / 10357097424841,
         0}}}};

    static constexpr Tableau implicit_part{
      {{{0, 0, 0, 0}},
       {{diagonal, diagonal, 0, 0}},
       {{2746238789719. / 10658868560708, -640167445237. / 6845629431997, diagonal, 0}},
       {{1471266399579. / 7840856788654,
         -4482444167858. / 7529755066697,
         11266239266428. / 11593286722821,
         diagonal}}}};

    /// The weights of the embedded method.
    static constexpr std::array<double, n_stages> embedded{{2756255671327. / 12835298489170,
                                                            -10771552573575. / 22201958757719,
                                                            9247589265047. / 10645013368117,
                                                            2193209047091. / 5459859503100}};

    /// The radius of a half disk inside the region of stability of the explicit part.
    static constexpr double limit = 2.4;
  };

  /**
   * The implicit operator has the stiff terms with their coefficients from the start of the
   * step. The explicit one is the rest of du/dt, so freezing them costs no order.
   */
  template <int dim>
  class ImexRungeKutta final : public TimeStepper<dim>
  {
  public:
    using VectorType = typename FlowSystem<dim>::VectorType;
    using Scheme     = ImexScheme;

    explicit ImexRungeKutta(FlowSystem<dim> &system)
      : system(system)
      , solver(system)
    {
      for (VectorType *vector : {&start, &stage, &total, &stiff, &error})
        system.initialize_vector(*vector);
      for (VectorType &vector : known)
        system.initialize_vector(vector);
    }

    LossRates
    look_ahead(const VectorType &u, const double time) override
    {
      return system.evaluate_with_rates(total, u, time);
    }

    StepResult
    step(VectorType                     &u,
         const double                    time,
         const double                    time_step,
         const std::optional<EnergyFlow> first_rates) override
    {
      const double factor = Scheme::diagonal * time_step;
      start               = u;
      stage               = u;
      known.fill(u);

      error = 0;

      StepResult result;
      bool       is_very_stiff = false;
      double     input = 0, held_against_stiff = 0;
      for (unsigned int i = 0; i < Scheme::n_stages; ++i)
        {
          system.update_coefficients(start, time);
          if (i == 0)
            {
              system.apply(stiff, stage, -1 * system.terms.stiff);
              held_against_stiff = system.project_slope(stiff);
              refuse_instant_decay(time_step);
              is_very_stiff = time_step * system.spectral_radii(start).stiff > 10;
              input = first_rates ? first_rates->input : system.evaluate(total, stage, time);
            }
          else
            {
              const double now = time + stage_time(i) * time_step;
              system.follow_inflow(known[i - 1], now);

              stage = known[i - 1];
              stage.add(factor, stiff);
              solver.solve(stage, known[i - 1], factor);
              stiff.equ(1 / factor, stage);
              stiff.add(-1 / factor, known[i - 1]);

              input = is_very_stiff ?
                        evaluate_at_implicit_stage(now, held_against_stiff, known[i - 1]) :
                        system.evaluate(total, stage, now);
            }

          const double weight = stage_weight(i) * time_step;
          result.add_stage(i, weight, {-system.inner_product(stage, total), input});
          u.add(weight, total);
          error.add(weight - Scheme::embedded[i] * time_step, total);
          for (unsigned int later = i + 1; later < Scheme::n_stages; ++later)
            {
              const double on_rest  = Scheme::explicit_part[later][i] * time_step;
              const double on_stiff = Scheme::implicit_part[later][i] * time_step;
              known[later - 1].add(on_rest, total, on_stiff - on_rest, stiff);
            }
        }
      result.add_inflow(system.follow_inflow(u, time + time_step));
      result.embedded_error = system.inner_product(error, error) / 2;
      return result;
    }

    double
    stable_step(const SpectralRadii &radii) const override
    {
      return 0.9 * Scheme::limit / std::hypot(radii.convective, radii.upwind);
    }

    unsigned int
    order() const override
    {
      return 3;
    }

    unsigned int
    n_stages() const override
    {
      return Scheme::n_stages;
    }

    double
    stage_time(const unsigned int i) const override
    {
      return std::accumulate(Scheme::explicit_part[i].begin(), Scheme::explicit_part[i].end(), 0.);
    }

    double
    stage_weight(const unsigned int i) const override
    {
      return Scheme::implicit_part.back()[i];
    }

  private:
    /**
     * The stages are sums of terms of the size of time_step times the stiff slope, and the error of
     * the solver is relative to those.
     */
    void
    refuse_instant_decay(const double time_step)
    {
      constexpr double limit  = 1e6;
      const double     norm   = std::sqrt(system.inner_product(start, start));
      const double     change = time_step * std::sqrt(system.inner_product(stiff, stiff));
      largest_norm = std::max({largest_norm, norm, std::sqrt(system.boundary.squared_scale)});
      if (change > limit * largest_norm)
        throw RunError(
          "The flow decays within a millionth of a time step, which the implicit solve "
          "cannot resolve. Use a smaller time step and end time, or a smaller viscosity or "
          "penalty.");
    }

    /**
     * Sets #total to du/dt. Its implicit part is #stiff, from the equation of the stage: applying
     * the operator would multiply the error of the solver by the stiffness. In other steps that is
     * the better way, since this one adds the whole error to u however short the step is. Returns
     * EnergyFlow::input, given the power that holds the flow rate against #stiff.
     */
    double
    evaluate_at_implicit_stage(const double time,
                               const double held_against_stiff,
                               VectorType  &scratch)
    {
      // Of the stiff terms, only the change of their coefficients is explicit.
      const ActiveTerms &terms  = system.terms;
      const bool         varies = !terms.varying_stiff.empty();
      if (varies)
        system.apply(scratch, stage, terms.varying_stiff);
      system.update_coefficients(stage, time);
      system.apply(total, stage, -1 * terms.all.without(terms.stiff.without(terms.varying_stiff)));
      if (varies)
        total += scratch;
      const double held = system.project_slope(total);
      total += stiff;

      // The work of the boundary needs the stiff terms after all, but its error does not enter u.
      if (system.boundary.does_work())
        return system.evaluate(scratch, stage, time);
      return held + system.driving.power(stage) + held_against_stiff;
    }

    FlowSystem<dim> &system;
    StiffSolver<dim> solver;

    /// u at the start and at a stage, du/dt there, the implicit part of that, and the embedded
    /// error.
    VectorType start, stage, total, stiff, error;

    /// For each stage but the first, what the earlier stages add to its equation.
    std::array<VectorType, Scheme::n_stages - 1> known;

    /// Of u and of the boundary, over all steps so far.
    double largest_norm = 0;
  };
} // namespace DGDissipation::internal

#endif
