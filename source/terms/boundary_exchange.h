#ifndef dg_dissipation_terms_boundary_exchange_h
#define dg_dissipation_terms_boundary_exchange_h

#include <array>
#include <map>

#include "base/evaluator.h"

namespace DGDissipation::internal
{
  /// What terms exchange with the boundary of this rank.
  struct BoundaryExchange
  {
    /// For a batch of boundary faces, with an integral over the face in each lane.
    template <int dim>
    void
    add(const BrokenSpace<dim>             &space,
        const unsigned int                  batch,
        const double                        factor,
        const Simd                         &input,
        const dealii::Tensor<1, dim, Simd> &force = {})
    {
      const unsigned int n_faces = space.matrix_free().n_active_entries_per_face_batch(batch);
      power += factor * sum_lanes(input, n_faces);
      for (unsigned int d = 0; d < dim; ++d)
        forces[space.matrix_free().get_boundary_id(batch)][d] +=
          factor * sum_lanes(force[d], n_faces);
    }

    /// The energy that enters. A term that is tested with u gives its loss less this.
    double power = 0;

    /// Of the stresses, on each boundary.
    std::map<dealii::types::boundary_id, std::array<double, 3>> forces;
  };
} // namespace DGDissipation::internal

#endif
