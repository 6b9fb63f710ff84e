#ifndef dg_dissipation_viscous_penalty_rules_h
#define dg_dissipation_viscous_penalty_rules_h

#include <dg_dissipation/viscous/viscous_form.h>

#include <array>
#include <cmath>
#include <string>

#include "viscous/scheme_traits.h"

// How a caller's penalty becomes the tau of each side of a face, for any type of number.

namespace DGDissipation::internal
{
  /// Throws InputError if the penalty is missing, or of a kind that the scheme cannot have.
  template <int dim>
  void
  check_penalty(const ViscousForm<dim> &form)
  {
    const SchemeTraits traits   = traits_of(form.scheme);
    const auto        *function = std::get_if<FacePenalty<dim>>(&form.penalty);
    if (std::holds_alternative<std::monostate>(form.penalty) || (function && !*function))
      throw InputError("ViscousForm::penalty is not set. It must be the penalty of the solver.");
    if (traits.lifting == SchemeTraits::Lifting::own_by_face &&
        !std::holds_alternative<ConstantPenalty>(form.penalty))
      throw InputError(std::string("The penalty of ") + traits.name +
                       " is a number without a length. Give it as a ConstantPenalty.");
  }

  /// Then the form depends on how the sides share the coefficient of a face, and each takes half.
  template <int dim>
  bool
  has_two_viscosities(const ViscousForm<dim> &form)
  {
    return form.variable_viscosity && form.face_viscosity == FaceViscosity::own;
  }

  /// The lambda of a penalty that has one.
  template <int dim>
  std::optional<double>
  lambda_of(const Penalty<dim> &penalty)
  {
    if (const auto *plain = std::get_if<PenaltyOverH>(&penalty))
      return plain->lambda;
    if (const auto *adapted = std::get_if<ShapeAdaptedPenalty>(&penalty))
      return adapted->lambda;
    if (const auto *local = std::get_if<InverseJacobianPenalty>(&penalty))
      return local->lambda;
    return std::nullopt;
  }

  /**
   * Whether the weight of a side is C_K / (k(k+1) h), and not 1/h. Sharing out a caller's
   * coefficient leaves the form as it is, so there the C_K of the Laplacian serves.
   */
  template <int dim>
  bool
  needs_trace_constants(const ViscousForm<dim> &form)
  {
    const SchemeTraits traits = traits_of(form.scheme);
    return std::holds_alternative<ShapeAdaptedPenalty>(form.penalty) ||
           (traits.safe_penalty > 0 && !traits.is_hybrid() && !has_two_viscosities(form) &&
            !lambda_of<dim>(form.penalty));
  }

  /// Turns the weights of the sides of a face into tau. `ask(side)` calls the FacePenalty.
  template <int dim, typename Number, typename Ask>
  void
  apply_penalty(const ViscousForm<dim> &form,
                const unsigned int      n_sides,
                std::array<Number, 2>  &weights,
                const Ask              &ask)
  {
    const bool hybrid = traits_of(form.scheme).is_hybrid();
    const auto given  = [&](const unsigned int side) {
      const auto *constant = std::get_if<ConstantPenalty>(&form.penalty);
      return constant != nullptr ? Number(constant->coefficient) : ask(side);
    };

    Number factor;
    if (const std::optional<double> lambda = lambda_of<dim>(form.penalty))
      factor = (hybrid ? 1 : 2) * *lambda;
    else if (hybrid || n_sides == 1)
      {
        for (unsigned int side = 0; side < n_sides; ++side)
          weights[side] = given(side);
        return;
      }
    else if (has_two_viscosities(form))
      {
        weights.fill(2. * given(0));
        return;
      }
    else
      // The coefficient of [u]^2 is (tau+ + tau-)/4. Each cell gets a share in proportion to
      // what it needs, so that both have enough whenever the sum allows it.
      factor = 4. * given(0) / (weights[0] + weights[1]);

    for (Number &weight : weights)
      weight *= factor;
  }

  inline void
  note_bad_penalty(const SchemeTraits &traits, const double tau, std::string &error)
  {
    if (!std::isfinite(tau) || tau < 0)
      error = "The penalty of a face is negative or not finite.";
    else if (tau == 0 && traits.trace == SchemeTraits::Trace::tangential)
      error = "The penalty of a face is zero, which leaves the HDG trace undefined.";
  }

  /// With this @p weight of its own value, a side has u - u^ = trace_factor() (u - {u}).
  template <typename Number>
  Number
  trace_factor(const Number &weight)
  {
    return 2. - 2. * weight;
  }

  inline void
  note_bad_trace_factors(const double own, const double other, std::string &error)
  {
    if (!(std::abs(own + other - 2) < 1e-10))
      error =
        "The values of ViscousForm::trace_weight on the two sides of a face do not add up to one.";
  }
} // namespace DGDissipation::internal

#endif
