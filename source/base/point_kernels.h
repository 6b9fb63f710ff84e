#ifndef dg_dissipation_base_point_kernels_h
#define dg_dissipation_base_point_kernels_h

#include <deal.II/matrix_free/evaluation_flags.h>
#include <deal.II/matrix_free/fe_evaluation_data.h>

#include "base/simd.h"

// Sum factorization for an FEEvaluation in two cases: a degree that deal.II has no compiled kernel
// for, where it falls back to loops that are several times slower; and a face whose tangential
// derivatives, which deal.II always computes, are not needed.

namespace DGDissipation::internal
{
  /// What the flag for gradients asks for on a face.
  enum class Derivatives
  {
    all,
    normal
  };

  template <int dim, bool is_face>
  struct PointKernels
  {
    using Data  = dealii::FEEvaluationData<dim, Simd, is_face>;
    using Flags = dealii::EvaluationFlags::EvaluationFlags;

    /// False on subfaces, on rotated faces and in one dimension.
    static bool
    can_serve(const Data &data);

    /// Does what FEEvaluation::evaluate() does, for values and gradients.
    static void
    evaluate(Data        &data,
             unsigned int n_components,
             Flags        flags,
             Derivatives  derivatives,
             const Simd  *coefficients);

    /// Does what FEEvaluation::integrate() does.
    static void
    integrate(Data        &data,
              unsigned int n_components,
              Flags        flags,
              Derivatives  derivatives,
              Simd        *coefficients);
  };
} // namespace DGDissipation::internal

#endif
