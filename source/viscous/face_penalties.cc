#include "viscous/face_penalties.h"

#include <deal.II/matrix_free/matrix_free.h>

#include "base/collective_error.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// What the caller's function says about one side of a face batch.
    template <int dim>
    Simd
    ask_caller(const BrokenSpace<dim> &space,
               const Penalty<dim>     &penalty,
               const unsigned int      batch,
               const unsigned int      side)
    {
      if (const auto *constant = std::get_if<ConstantPenalty>(&penalty))
        return constant->coefficient;

      const auto &loops       = space.matrix_free();
      const bool  at_boundary = space.n_sides(batch) == 1;
      Simd        result      = 1.;
      for (unsigned int lane = 0; lane < loops.n_active_entries_per_face_batch(batch); ++lane)
        {
          const auto own   = loops.get_face_iterator(batch, lane, side == 0);
          const auto other = at_boundary ? own : loops.get_face_iterator(batch, lane, side != 0);
          result[lane]     = std::get<FacePenalty<dim>>(penalty)(
            Face<dim>{own.first, own.second, other.first, other.second, at_boundary});
        }
      return result;
    }

    /// Turns the weights of the sides of a face batch, 1/h or C_K/(k(k+1)h), into tau.
    template <int dim>
    void
    apply_penalty(const BrokenSpace<dim> &space,
                  const ViscousForm<dim> &form,
                  const unsigned int      batch,
                  std::array<Simd, 2>    &weights)
    {
      const bool   hybrid = form.scheme == Scheme::hdiv_hdg;
      const double twice  = hybrid ? 1 : 2;

      Simd factor;
      if (const auto *plain = std::get_if<PenaltyOverH>(&form.penalty))
        factor = twice * plain->lambda;
      else if (const auto *adapted = std::get_if<ShapeAdaptedPenalty>(&form.penalty))
        factor = twice * adapted->lambda;
      else if (hybrid || space.n_sides(batch) == 1)
        {
          for (unsigned int side = 0; side < space.n_sides(batch); ++side)
            weights[side] = ask_caller(space, form.penalty, batch, side);
          return;
        }
      else
        // The coefficient of [u]^2 is (tau+ + tau-)/4. Each cell gets a share in proportion to
        // what it needs, so that both have enough whenever the sum allows it.
        factor = 4. * ask_caller(space, form.penalty, batch, 0) / (weights[0] + weights[1]);

      for (Simd &weight : weights)
        weight *= factor;
    }

    template <int dim>
    bool
    needs_shape_factors(const ViscousForm<dim> &form)
    {
      return std::holds_alternative<ShapeAdaptedPenalty>(form.penalty) ||
             (form.scheme == Scheme::sip && !std::holds_alternative<PenaltyOverH>(form.penalty));
    }
  } // namespace

  template <int dim>
  FaceCoefficients
  compute_face_penalties(const BrokenSpace<dim> &space, const ViscousForm<dim> &form)
  {
    if (form.scheme == Scheme::conforming)
      return {};

    const auto *function = std::get_if<FacePenalty<dim>>(&form.penalty);
    if (std::holds_alternative<std::monostate>(form.penalty) || (function && !*function))
      throw InputError("ViscousForm::penalty is not set. It must be the penalty of the solver.");

    FaceCoefficients tau = compute_inverse_lengths(space);
    if (needs_shape_factors(form))
      {
        const NodalVector factors = compute_shape_factors(space, tau, LiftingSpace::gradient);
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
          else if (value == 0 && form.scheme == Scheme::hdiv_hdg)
            error = "The penalty of a face is zero, which leaves the HDG trace undefined.";
    throw_on_all_ranks(error, space.communicator());
    return tau;
  }

  template FaceCoefficients
  compute_face_penalties(const BrokenSpace<1> &, const ViscousForm<1> &);
  template FaceCoefficients
  compute_face_penalties(const BrokenSpace<2> &, const ViscousForm<2> &);
  template FaceCoefficients
  compute_face_penalties(const BrokenSpace<3> &, const ViscousForm<3> &);
} // namespace DGDissipation::internal
