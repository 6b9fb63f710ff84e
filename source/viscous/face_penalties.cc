#include "viscous/face_penalties.h"

#include <deal.II/matrix_free/matrix_free.h>

#include "base/collective.h"
#include "viscous/scheme_traits.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// What the caller's function says about one side of a face batch.
    template <int dim>
    Simd
    ask_caller(const BrokenSpace<dim> &space,
               const FacePenalty<dim> &function,
               const unsigned int      batch,
               const unsigned int      side)
    {
      Simd result = 1.;
      for (unsigned int lane = 0; lane < space.matrix_free().n_active_entries_per_face_batch(batch);
           ++lane)
        result[lane] = function(face_of(space, batch, lane, side));
      return result;
    }

    /// Then the form depends on how the sides share the coefficient of a face, and each takes half.
    template <int dim>
    bool
    has_two_viscosities(const ViscousForm<dim> &form)
    {
      return form.variable_viscosity && form.face_viscosity == FaceViscosity::own;
    }

    /// Turns the weights of the sides of a face batch, 1/h or C_K/(k(k+1)h), into tau.
    template <int dim>
    void
    apply_penalty(const BrokenSpace<dim> &space,
                  const ViscousForm<dim> &form,
                  const unsigned int      batch,
                  std::array<Simd, 2>    &weights)
    {
      const bool   hybrid = traits_of(form.scheme).is_hybrid();
      const double twice  = hybrid ? 1 : 2;
      const auto   given  = [&](const unsigned int side) {
        const auto *constant = std::get_if<ConstantPenalty>(&form.penalty);
        return constant != nullptr ?
                    Simd(constant->coefficient) :
                    ask_caller(space, std::get<FacePenalty<dim>>(form.penalty), batch, side);
      };

      Simd factor;
      if (const auto *plain = std::get_if<PenaltyOverH>(&form.penalty))
        factor = twice * plain->lambda;
      else if (const auto *adapted = std::get_if<ShapeAdaptedPenalty>(&form.penalty))
        factor = twice * adapted->lambda;
      else if (hybrid || space.n_sides(batch) == 1)
        {
          for (unsigned int side = 0; side < space.n_sides(batch); ++side)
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

      for (Simd &weight : weights)
        weight *= factor;
    }

  } // namespace

  template <int dim>
  FaceCoefficients
  compute_face_penalties(const BrokenSpace<dim> &space,
                         const ViscousForm<dim> &form,
                         const Material         &material)
  {
    const SchemeTraits traits = traits_of(form.scheme);
    if (!traits.has_faces())
      return {};

    const auto *function = std::get_if<FacePenalty<dim>>(&form.penalty);
    if (std::holds_alternative<std::monostate>(form.penalty) || (function && !*function))
      throw InputError("ViscousForm::penalty is not set. It must be the penalty of the solver.");
    if (traits.lifting == SchemeTraits::Lifting::own_by_face &&
        !std::holds_alternative<ConstantPenalty>(form.penalty))
      throw InputError(std::string("The penalty of ") + traits.name +
                       " is a number without a length. Give it as a ConstantPenalty.");

    // Sharing out a caller's coefficient leaves the form as it is, so the shapes alone may decide
    // it.
    const bool is_adapted = std::holds_alternative<ShapeAdaptedPenalty>(form.penalty);
    const bool is_shared  = traits.safe_penalty > 0 && !traits.is_hybrid() &&
                           !has_two_viscosities(form) &&
                           !std::holds_alternative<PenaltyOverH>(form.penalty);

    FaceCoefficients tau = compute_inverse_lengths(space);
    if (is_adapted || is_shared)
      {
        const Material    laplacian;
        const NodalVector factors = compute_shape_factors(
          space, tau, LiftingSpace::gradient, is_adapted ? material : laplacian);
        for (unsigned int batch = 0; batch < tau.size(); ++batch)
          for (unsigned int side = 0; side < space.n_sides(batch); ++side)
            tau[batch][side] *= space.read_from_cells(factors, batch, side);
      }

    call_user(space.communicator(), [&] {
      for (unsigned int batch = 0; batch < tau.size(); ++batch)
        apply_penalty(space, form, batch, tau[batch]);
    });

    std::string error;
    for (unsigned int batch = 0; batch < tau.size(); ++batch)
      for (unsigned int side = 0; side < space.n_sides(batch); ++side)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          if (const double value = tau[batch][side][lane]; !std::isfinite(value) || value < 0)
            error = "The penalty of a face is negative or not finite.";
          else if (value == 0 && traits.trace == SchemeTraits::Trace::tangential)
            error = "The penalty of a face is zero, which leaves the HDG trace undefined.";
    throw_on_all_ranks(error, space.communicator());
    return tau;
  }

  template <int dim>
  FaceCoefficients
  compute_trace_factors(const BrokenSpace<dim> &space, const ViscousForm<dim> &form)
  {
    if (!form.trace_weight)
      return {};

    // With the weight w of its own value, a side has u - u^ = 2 (1 - w) (u - {u}).
    FaceCoefficients factors(space.n_face_batches(), {{Simd(1.), Simd(1.)}});
    std::string      error;
    const auto      &loops = space.matrix_free();
    call_user(space.communicator(), [&] {
      for (unsigned int batch = 0; batch < loops.n_inner_face_batches(); ++batch)
        {
          for (unsigned int side = 0; side < 2; ++side)
            factors[batch][side] = 2. - 2. * ask_caller(space, form.trace_weight, batch, side);
          for (unsigned int lane = 0; lane < loops.n_active_entries_per_face_batch(batch); ++lane)
            if (!(std::abs(factors[batch][0][lane] + factors[batch][1][lane] - 2) < 1e-10))
              error = "The values of ViscousForm::trace_weight on the two sides of a face do not "
                      "add up to one.";
        }
    });
    throw_on_all_ranks(error, space.communicator());
    return factors;
  }

#define DG_DISSIPATION_INSTANTIATE_PENALTIES(dim)                           \
  template FaceCoefficients compute_face_penalties(                         \
    const BrokenSpace<dim> &, const ViscousForm<dim> &, const Material &);  \
  template FaceCoefficients compute_trace_factors(const BrokenSpace<dim> &, \
                                                  const ViscousForm<dim> &)

  DG_DISSIPATION_INSTANTIATE_PENALTIES(1);
  DG_DISSIPATION_INSTANTIATE_PENALTIES(2);
  DG_DISSIPATION_INSTANTIATE_PENALTIES(3);
} // namespace DGDissipation::internal
