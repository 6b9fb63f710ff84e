#include "viscous/face_penalties.h"

#include <deal.II/matrix_free/matrix_free.h>

#include "base/collective.h"
#include "base/evaluator.h"
#include "viscous/penalty_rules.h"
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

    /// 1/h of InverseJacobianPenalty. On a face, MatrixFree has the normal axis of the unit cell
    /// last.
    template <int dim>
    FaceCoefficients
    read_inverse_lengths(const BrokenSpace<dim> &space)
    {
      FaceCoefficients result(space.n_face_batches(), {{Simd(0.), Simd(0.)}});
      for (unsigned int side = 0; side < 2; ++side)
        {
          FaceEvaluator<dim, 1> face(space, 0, side == 0);
          for (unsigned int batch = 0; batch < result.size(); ++batch)
            if (side < space.n_sides(batch))
              {
                face.reinit(batch);
                const Simd slope =
                  std::abs((face.normal_vector(0) * face.inverse_jacobian(0))[dim - 1]);
                result[batch][side] = slope[0];
                for (unsigned int lane = 1;
                     lane < space.matrix_free().n_active_entries_per_face_batch(batch);
                     ++lane)
                  result[batch][side][lane] = slope[lane];
              }
        }
      return result;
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

    check_penalty(form);

    const bool       is_adapted = std::holds_alternative<ShapeAdaptedPenalty>(form.penalty);
    FaceCoefficients tau        = std::holds_alternative<InverseJacobianPenalty>(form.penalty) ?
                                    read_inverse_lengths(space) :
                                    compute_inverse_lengths(space);
    if (needs_trace_constants(form))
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
        apply_penalty(form, space.n_sides(batch), tau[batch], [&](const unsigned int side) {
          return ask_caller(space, std::get<FacePenalty<dim>>(form.penalty), batch, side);
        });
    });

    std::string error;
    for (unsigned int batch = 0; batch < tau.size(); ++batch)
      for (unsigned int side = 0; side < space.n_sides(batch); ++side)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          note_bad_penalty(traits, tau[batch][side][lane], error);
    throw_on_all_ranks(error, space.communicator());
    return tau;
  }

  template <int dim>
  FaceCoefficients
  compute_trace_factors(const BrokenSpace<dim> &space, const ViscousForm<dim> &form)
  {
    if (!form.trace_weight)
      return {};

    FaceCoefficients factors(space.n_face_batches(), {{Simd(1.), Simd(1.)}});
    std::string      error;
    const auto      &loops = space.matrix_free();
    call_user(space.communicator(), [&] {
      for (unsigned int batch = 0; batch < loops.n_inner_face_batches(); ++batch)
        {
          for (unsigned int side = 0; side < 2; ++side)
            factors[batch][side] = trace_factor(ask_caller(space, form.trace_weight, batch, side));
          for (unsigned int lane = 0; lane < loops.n_active_entries_per_face_batch(batch); ++lane)
            note_bad_trace_factors(factors[batch][0][lane], factors[batch][1][lane], error);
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
