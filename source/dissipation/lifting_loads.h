#ifndef dg_dissipation_dissipation_lifting_loads_h
#define dg_dissipation_dissipation_lifting_loads_h

#include <dg_dissipation/dissipation/lifting_space.h>

#include <vector>

#include "viscous/face_terms.h"

namespace DGDissipation::internal
{
  /**
   * Adds the integral of (u - u^).(T n) over one side of a face batch to the right-hand sides of
   * CellProblem, for all T in the lifting space. There is one vector per field of that problem.
   */
  template <int dim, int n_components>
  void
  add_lifting_loads(FaceTerms<dim, n_components> &terms,
                    const unsigned int            side,
                    const LiftingSpace            lifting,
                    std::vector<NodalVector>     &loads)
  {
    auto       &face    = terms.evaluators[side];
    const auto &defects = terms.defects[side];
    const Simd  outward = side == 0 ? 1. : -1.;

    if (lifting == LiftingSpace::gradient)
      {
        for (unsigned int q = 0; q < face.n_q_points; ++q)
          face.submit_normal_derivative(outward * defects[q], q);
        face.integrate_scatter(dealii::EvaluationFlags::gradients, loads[0]);
        return;
      }

    for (unsigned int column = 0; column < dim; ++column)
      {
        for (unsigned int q = 0; q < face.n_q_points; ++q)
          face.submit_value(
            outward * (face.get_normal_vector(q) * face.inverse_jacobian(q))[column] * defects[q],
            q);

        // On a face, MatrixFree shifts the unit-cell axes cyclically so that the normal is last.
        const unsigned int axis = (face.get_face_no() / 2 + 1 + column) % dim;
        face.integrate_scatter(dealii::EvaluationFlags::values, loads[axis]);
      }
  }
} // namespace DGDissipation::internal

#endif
