#ifndef dg_dissipation_viscous_face_penalties_h
#define dg_dissipation_viscous_face_penalties_h

#include <deal.II/matrix_free/matrix_free.h>

#include <dg_dissipation/viscous/viscous_form.h>

#include "viscous/trace_constants.h"

namespace DGDissipation::internal
{
  /// One face of a batch as a caller's function gets it, from the interior (0) or exterior (1)
  /// side.
  template <int dim>
  Face<dim>
  face_of(const BrokenSpace<dim> &space,
          const unsigned int      batch,
          const unsigned int      lane,
          const unsigned int      side)
  {
    const bool at_boundary = space.n_sides(batch) == 1;
    const auto own         = space.matrix_free().get_face_iterator(batch, lane, side == 0);
    const auto other =
      at_boundary ? own : space.matrix_free().get_face_iterator(batch, lane, side != 0);
    return {own.first, own.second, other.first, other.second, at_boundary};
  }

  /**
   * Collective. The coefficient tau of |u - u^|^2 on each side of each face. Throws InputError if
   * the penalty is missing, negative or not finite.
   */
  template <int dim>
  FaceCoefficients
  compute_face_penalties(const BrokenSpace<dim> &space,
                         const ViscousForm<dim> &form,
                         const Material         &material);

  /**
   * Collective. What takes u - {u} to u - u^ on each side, by ViscousForm::trace_weight. Empty if
   * that is not set. Throws InputError if the weights of a face do not add up to one.
   */
  template <int dim>
  FaceCoefficients
  compute_trace_factors(const BrokenSpace<dim> &space, const ViscousForm<dim> &form);
} // namespace DGDissipation::internal

#endif
