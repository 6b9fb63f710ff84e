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

    void
    apply(NodalVector &dst, const NodalVector &u, const Terms &weights) const final
    {
      integrate(dst, u, weights);
      mass().apply_inverse(dst, dst);
      if (const NodalVector *force = this->driving.force();
          force != nullptr && weights[Term::force] != 0)
        dst.add(-weights[Term::force], *force);
    }

    void
    project(NodalVector &u) const final
    {
      projection->project(u, Projection::full_accuracy);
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
          integrate(dst, src, this->terms.stiff);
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
      this->update_coefficients(u, time);
      apply(derivative, u, -1 * this->terms.all);
      derivative -= pressure_gradient;
      pressure_gradient += derivative;
      const double tolerance = std::max(Projection::full_accuracy, this->stage_tolerance);
      projection->project(derivative, tolerance);
      pressure_gradient -= derivative;

      // Where u is exactly divergence-free, any work of the pressure is an error of the iteration.
      // A larger one shows that u is round-off, as under a force that the pressure takes.
      if (method == Method::hdiv_hdg)
        {
          const double square = inner_product(u, u), work = inner_product(u, pressure_gradient);
          const double size = inner_product(derivative, derivative) +
                              inner_product(pressure_gradient, pressure_gradient);
          if (std::abs(work) < 100 * tolerance * std::sqrt(square * size))
            derivative.add(work / square, u);
        }
      const double input = this->driving.hold_flow_rate(derivative) + this->driving.power(u);
      return {this->advance_stage(u, slope, derivative, a, b), input};
    }

    /// For Method::hdiv_hdg the error of a stage is itself divergence-free.
    void
    finish_step(NodalVector &u) const final
    {
      if (method == Method::dg && this->stage_tolerance > Projection::full_accuracy)
        project(u);
    }


  protected:
    explicit IterativeSystem(const SchemeSettings &scheme)
      : FlowSystem<dim>(ActiveTerms(scheme))
      , method(scheme.method)
      , upwind(box::upwind_ratio(scheme))
    {}

    /// Ends the set-up, while all coefficients are still one. @p noise is any rough field.
    void
    estimate_radii(NodalVector noise)
    {
      // The nodal space is larger than RT_[k] and has much larger eigenvalues, so for
      // Method::hdiv_hdg the iteration stays divergence-free. Its margin covers a rough projection.
      const auto restrict_to_space = [this](NodalVector &u) {
        if (method == Method::hdiv_hdg)
          projection->project(u, 1e-3);
      };
      restrict_to_space(noise);

      for (const TermDefinition &definition : term_definitions)
        if (this->terms.stiff[definition.term] != 0)
          {
            const PreconditionedMatrix matrix{[&](NodalVector &dst, const NodalVector &src) {
                                                apply(dst, src, {definition.term});
                                                restrict_to_space(dst);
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

    /// dst = the weighted sum of the terms besides the force, tested with the nodal basis.
    virtual void
    integrate(NodalVector &dst, const NodalVector &u, const Terms &weights) const = 0;

    /// SpectralRadii::convective, linearized at @p u.
    virtual double
    explicit_radius(const NodalVector &u) const = 0;

    /// The spectral radius of a stiff term is at most this times that for coefficients of one.
    virtual double
    largest_coefficient(Term term) const = 0;

    const Method                method;
    std::unique_ptr<Projection> projection;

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
