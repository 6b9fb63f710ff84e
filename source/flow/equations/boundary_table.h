#ifndef dg_dissipation_flow_equations_boundary_table_h
#define dg_dissipation_flow_equations_boundary_table_h

#include <map>

#include "base/evaluator.h"
#include "flow/equations/boundary_data.h"
#include "flow/equations/face_points.h"
#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
  /// The velocities of the boundary in the points of a @p quadrature of the space.
  template <int dim>
  BoundaryTable<dim>
  tabulate_boundary(const BrokenSpace<dim> &space,
                    const unsigned int      quadrature,
                    const BoundaryValues   &values)
  {
    if (values.empty())
      return {};

    std::map<std::pair<std::size_t, unsigned int>, const FaceValues *> by_face;
    for (const FaceValues &face : values)
      by_face[{face.place, face.face_no}] = &face;

    // Continued into the cell, the values reach the points in whatever order MatrixFree has them.
    const unsigned int n_nodes = space.local_space.n_nodes_1d();
    const auto to_nodes = interpolation_matrix(space.local_space.degree + 1, gauss_points(n_nodes));
    const auto                       &loops = space.matrix_free();
    UnmappedEvaluator<dim, dim, true> face(loops, true, 0, quadrature);
    BoundaryTable<dim> table(std::size_t{loops.n_boundary_face_batches()} * face.n_q_points);
    for (unsigned int index = 0; index < loops.n_boundary_face_batches(); ++index)
      {
        const unsigned int batch = loops.n_inner_face_batches() + index;
        face.reinit(batch);
        std::fill_n(face.begin_dof_values(), face.dofs_per_cell, Simd(0.));
        for (unsigned int lane = 0; lane < loops.n_active_entries_per_face_batch(batch); ++lane)
          {
            const auto [cell, face_no] = loops.get_face_iterator(batch, lane);
            const auto found           = by_face.find({place_of(cell), face_no});
            for (unsigned int i = 0; i < dim && found != by_face.end(); ++i)
              {
                CellValues g = found->second->velocity[i];
                transform_on_face(g, dim, face_no, to_nodes);
                extend_from_face(g, face_no, std::vector<double>(n_nodes, 1));
                for (std::size_t node = 0; node < g.values.size(); ++node)
                  face.begin_dof_values()[i * g.values.size() + node][lane] = g.values[node];
              }
          }
        face.evaluate(dealii::EvaluationFlags::values);
        for (unsigned int q = 0; q < face.n_q_points; ++q)
          table[index * face.n_q_points + q] = face.get_value(q);
      }
    return table;
  }
} // namespace DGDissipation::internal

#endif
