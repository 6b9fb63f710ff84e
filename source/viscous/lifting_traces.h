#ifndef dg_dissipation_viscous_lifting_traces_h
#define dg_dissipation_viscous_lifting_traces_h

#include <dg_dissipation/dissipation/lifting_space.h>

#include <vector>

#include "base/evaluator.h"
#include "viscous/material.h"

// The normal part C T n of the tensors T(x) of CellProblem on one side of a face batch. There is
// one nodal vector per field of x, and n is the normal of the interior side.

namespace DGDissipation::internal
{
  /// On a face, MatrixFree shifts the unit-cell axes cyclically so that the normal is last.
  template <int dim, int n_components>
  unsigned int
  cell_axis(const FaceEvaluator<dim, n_components> &face, const unsigned int face_axis)
  {
    return (face.get_face_no() / 2 + 1 + face_axis) % dim;
  }

  /// Sets @p values to C T(x) n in the quadrature points.
  template <int dim, int n_components, typename Value>
  void
  evaluate_normal_part(FaceEvaluator<dim, n_components> &face,
                       const LiftingSpace                lifting,
                       const ViscousFlux                &flux,
                       const std::vector<NodalVector>   &x,
                       dealii::AlignedVector<Value>     &values)
  {
    if (lifting == LiftingSpace::gradient)
      {
        face.gather_evaluate(x[0], dealii::EvaluationFlags::gradients, flux.derivatives());
        for (unsigned int q = 0; q < face.n_q_points; ++q)
          values[q] = flux.get_traction(face, q);
        return;
      }

    values.fill(Value());
    for (unsigned int d = 0; d < dim; ++d)
      {
        face.gather_evaluate(x[cell_axis(face, d)], dealii::EvaluationFlags::values);
        for (unsigned int q = 0; q < face.n_q_points; ++q)
          values[q] += (face.normal_vector(q) * face.inverse_jacobian(q))[d] * face.get_value(q);
      }
  }

  /// Adds the integral of @p factor nu_F @p values . (C T n) to @p loads, for all T in the lifting
  /// space.
  template <int dim, int n_components, typename Value>
  void
  integrate_normal_part(FaceEvaluator<dim, n_components>   &face,
                        const LiftingSpace                  lifting,
                        const ViscousFlux                  &flux,
                        const Simd                         &factor,
                        const dealii::AlignedVector<Value> &values,
                        std::vector<NodalVector>           &loads)
  {
    if (lifting == LiftingSpace::gradient)
      {
        for (unsigned int q = 0; q < face.n_q_points; ++q)
          flux.submit_traction(face, factor * values[q], q);
        face.integrate_scatter(dealii::EvaluationFlags::gradients, loads[0], flux.derivatives());
        return;
      }

    for (unsigned int d = 0; d < dim; ++d)
      {
        for (unsigned int q = 0; q < face.n_q_points; ++q)
          face.submit_value(flux.weigh(factor, q) *
                              (face.normal_vector(q) * face.inverse_jacobian(q))[d] * values[q],
                            q);
        face.integrate_scatter(dealii::EvaluationFlags::values, loads[cell_axis(face, d)]);
      }
  }

  /// Adds the integral of @p factor @p values n_j to loads[j]. That lifts into Q_p itself, without
  /// nu.
  template <int dim, int n_components, typename Value>
  void
  integrate_with_normal(FaceEvaluator<dim, n_components>   &face,
                        const Simd                         &factor,
                        const dealii::AlignedVector<Value> &values,
                        std::vector<NodalVector>           &loads)
  {
    for (unsigned int j = 0; j < dim; ++j)
      {
        for (unsigned int q = 0; q < face.n_q_points; ++q)
          face.submit_value(factor * face.normal_vector(q)[j] * values[q], q);
        face.integrate_scatter(dealii::EvaluationFlags::values, loads[j]);
      }
  }
} // namespace DGDissipation::internal

#endif
