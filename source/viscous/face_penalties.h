#ifndef dg_dissipation_viscous_face_penalties_h
#define dg_dissipation_viscous_face_penalties_h

#include <dg_dissipation/viscous/viscous_form.h>

#include "viscous/trace_constants.h"

namespace DGDissipation::internal
{
  /**
   * Collective. The coefficient tau of |u - u^|^2 on each side of each face. Throws InputError if
   * the penalty is missing, negative or not finite.
   */
  template <int dim>
  FaceCoefficients
  compute_face_penalties(const BrokenSpace<dim> &space, const ViscousForm<dim> &form);
} // namespace DGDissipation::internal

#endif
