#ifndef dg_dissipation_flow_iterative_iterative_system_h
#define dg_dissipation_flow_iterative_iterative_system_h

#include <algorithm>
#include <cmath>
#include <memory>

#include "flow/box/cells/symbols.h"
#include "flow/equations/flow_system.h"
#include "flow/equations/scheme_settings.h"
#include "flow/iterative/mass.h"
#include "flow/iterative/projection.h"

namespace DGDissipation::internal
{
  /// What the flow systems share that keep a field in the nodes, and project it by an iteration.
  template <int dim>
  class IterativeSystem : public FlowSystem<dim>
  {
  public:
    double
    inner_product(const NodalVector &u, const NodalVector &v) const final
    {
      return mass().inner_product(u, v);
    }

    double
    apply(NodalVector &dst, const NodalVector &u, const Terms &weights) const final
    {
      const double power = integrate(dst, u, weights, this->boundary.does_work());
      mass().apply_inverse(dst, dst);
      if (const NodalVector *force = this->driving.force();
          force != nullptr && weights[Term::force] != 0)
        dst.add(-weights[Term::force], *force);
      return power;
    }

    void
    apply_linear_part(NodalVector &dst, const NodalVector &u, const Terms &weights) const final
    {
      integrate(dst, u, weights, false);
      mass().apply_inverse(dst, dst);
    }

    void
    project(NodalVector &u) const final
    {
      projection->project(u, Projection::full_accuracy, nullptr);
    }

    void
    project_with_inflow(NodalVector &u, const BoundaryValues &g) const final
    {
      projection->project(u, Projection::full_accuracy, &g);
    }

    SpectralRadii
    spectral_radii(const NodalVector &u) const final
    {
      // A maximum would skip NaN.
      if (const double norm = u.l2_norm(); !std::isfinite(norm))
        return {norm, norm};
      const double convective = explicit_radius(u);
      return {convective, stiff_radius(), upwind * convective};
    }

    void
    precondition_stiff_terms(NodalVector &u, const double factor) const final
    {
      projection->precondition(
        u,
        [this](NodalVector &dst, const NodalVector &src) {
          integrate(dst, src, this->terms.stiff, false);
        },
        stiff_radius(),
        factor);
    }

    bool
    is_iterative() const final
    {
      return true;
    }

    EnergyFlow
    perform_stage(
      NodalVector &u, NodalVector &slope, const double time, const double a, const double b) final
    {
      // The pressure gradient of the last stage is a good guess. None passes from step to step,
      // since a resumed run would lack it.
      if (a == 0)
        {
          this->initialize_vector(pressure_gradient);
          this->initialize_vector(derivative);
        }
      const double tolerance = std::max(Projection::full_accuracy, this->stage_tolerance);
      term_tolerance         = this->stage_tolerance;
      this->update_coefficients(u, time);
      double input   = -apply(derivative, u, -1 * this->terms.all);
      term_tolerance = 0;
      derivative -= pressure_gradient;
      pressure_gradient += derivative;
      projection->project(derivative, tolerance, nullptr);
      pressure_gradient -= derivative;

      // Without an inflow, any work of the pressure on a divergence-free u is an error of the
      // iteration. A larger one shows that u is round-off, as under a force that the pressure
      // takes.
      if (this->boundary.has_inflow())
        input -= inner_product(u, pressure_gradient);
      else if (projection->has_exact_iterates())
        {
          const double square = inner_product(u, u), work = inner_product(u, pressure_gradient);
          const double size = inner_product(derivative, derivative) +
                              inner_product(pressure_gradient, pressure_gradient);
          if (std::abs(work) < 100 * tolerance * std::sqrt(square * size))
            derivative.add(work / square, u);
        }
      input += this->driving.hold_flow_rate(derivative) + this->driving.power(u);
      return {this->advance_stage(u, slope, derivative, a, b), input};
    }


    void
    finish_step(NodalVector &u) const final
    {
      if (!projection->has_exact_iterates() && this->stage_tolerance > Projection::full_accuracy)
        this->constrain(u);
    }


  protected:
    IterativeSystem(const SchemeSettings &scheme, BoundaryData boundary)
      : FlowSystem<dim>(ActiveTerms(scheme), std::move(boundary))
      , upwind(box::upwind_ratio(scheme))
    {}

    /// Ends the set-up, while all coefficients are still one. @p noise is any rough field.
    void
    estimate_radii(NodalVector noise)
    {
      projection->project_roughly(noise);

      for (const TermDefinition &definition : term_definitions)
        if (this->terms.stiff[definition.term] != 0)
          {
            const PreconditionedMatrix matrix{[&](NodalVector &dst, const NodalVector &src) {
                                                apply_linear_part(dst, src, {definition.term});
                                                projection->project_roughly(dst);
                                                mass().vmult(dst, dst);
                                              },
                                              [this](NodalVector &dst, const NodalVector &src) {
                                                mass().apply_inverse(dst, src);
                                              }};
            unit_radii[definition.term] = matrix.largest_eigenvalue(noise);
          }
    }

    virtual const Mass &
    mass() const = 0;

    /**
     * dst = the weighted sum of the terms besides the force, tested with the nodal basis. Returns
     * what apply() does, or has g = 0.
     */
    virtual double
    integrate(NodalVector       &dst,
              const NodalVector &u,
              const Terms       &weights,
              bool               with_data) const = 0;

    /// SpectralRadii::convective, linearized at @p u.
    virtual double
    explicit_radius(const NodalVector &u) const = 0;

    /// The spectral radius of a stiff term is at most this times that for coefficients of one.
    virtual double
    largest_coefficient(Term term) const = 0;


    std::unique_ptr<Projection> projection;

    /// The relative error that an iteration within a term may leave. It is zero outside of a stage.
    double term_tolerance = 0;

  private:
    double
    stiff_radius() const
    {
      double radius = 0;
      for (const TermDefinition &definition : term_definitions)
        if (this->terms.stiff[definition.term] != 0)
          radius += unit_radii[definition.term] * largest_coefficient(definition.term);
      return radius;
    }

    const double upwind;

    /// The spectral radius of each stiff term if its coefficients are one.
    Terms unit_radii;

    /// Of the last explicit stage.
    NodalVector derivative, pressure_gradient;
  };
} // namespace DGDissipation::internal

#endif
