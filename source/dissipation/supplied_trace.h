#ifndef dg_dissipation_dissipation_supplied_trace_h
#define dg_dissipation_dissipation_supplied_trace_h

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_values.h>

#include <deal.II/matrix_free/matrix_free.h>

#include "base/errors.h"
#include "base/ghosted_field.h"
#include "base/velocity_element.h"
#include "dissipation/nodal_postprocessor.h"

namespace DGDissipation::internal
{
  /// Collective. Reads a vector with all entries that the locally owned and ghost cells need.
  template <int dim>
  GhostedField
  read_relevant_entries(const dealii::DoFHandler<dim> &dof_handler,
                        const unsigned int             fe_index,
                        const VectorReader            &reader)
  {
    std::vector<dealii::types::global_dof_index> indices(
      dof_handler.get_fe(fe_index).n_dofs_per_cell());
    std::vector<dealii::types::global_dof_index> needed;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (!cell->is_artificial())
        {
          cell->get_dof_indices(indices);
          needed.insert(needed.end(), indices.begin(), indices.end());
        }
    GhostedField field(dof_handler.locally_owned_dofs(),
                       std::move(needed),
                       compatibility::communicator(dof_handler));
    field.read(reader);
    return field;
  }

  /**
   * Whether FEFaceValues has the points of MatrixFree on the exterior side of a face. If not, as on
   * the coarse side of a hanging node, the trace is taken from the interior side.
   */
  template <typename Loops>
  bool
  has_own_points(const Loops &loops, const unsigned int batch, const unsigned int lane)
  {
    const auto [cell, face_no] = loops.get_face_iterator(batch, lane, false);
    if (cell->at_boundary(face_no))
      return loops.get_face_info(batch).face_orientation == 0;
    return cell->level() == loops.get_face_iterator(batch, lane, true).first->level();
  }

  /// Collective. Evaluates a caller's HDG trace in the quadrature points of each cell's faces.
  template <int dim>
  typename NodalPostprocessor<dim>::Trace
  evaluate_supplied_trace(const NodalForm<dim>          &form,
                          const dealii::DoFHandler<dim> &dof_handler,
                          const VectorReader            &reader,
                          const dealii::ComponentMask   &mask)
  {
    if (!form.traits.is_hybrid())
      throw InputError("A trace can be supplied only for Scheme::hdiv_hdg and Scheme::hdg.");
    if (dof_handler.get_fe_collection().size() == 0 ||
        &dof_handler.get_triangulation() != &form.space.dof_handler.get_triangulation())
      throw InputError("The trace needs one element, on the triangulation of the solution.");
    const unsigned int fe_index = find_element_in_use(dof_handler);
    const auto        &element  = dof_handler.get_fe(fe_index);
    const auto [first, count]   = selected_range(mask, element.n_components());
    if (count != form.space.local_space.n_components)
      throw InputError("The trace must have as many components as the velocity, but " +
                       std::to_string(count) + " are selected.");

    const GhostedField field = read_relevant_entries(dof_handler, fe_index, reader);
    const auto        &loops = form.space.matrix_free();

    dealii::Quadrature<dim - 1> rule = dealii::QGauss<dim - 1>(1);
    if constexpr (dim > 1)
      rule = dealii::Quadrature<dim - 1>(form.space.rule());
    dealii::FEFaceValues<dim> values(form.space.mapping, element, rule, dealii::update_values);
    const std::size_t         n_points = values.n_quadrature_points;

    typename NodalPostprocessor<dim>::Trace      trace(2 * n_points * form.space.n_face_batches());
    std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());
    for (unsigned int batch = 0; batch < form.space.n_face_batches(); ++batch)
      for (unsigned int side = 0; side < form.space.n_sides(batch); ++side)
        for (unsigned int lane = 0; lane < loops.n_active_entries_per_face_batch(batch); ++lane)
          {
            const auto [cell, face_no] = loops.get_face_iterator(
              batch, lane, side == 0 || !has_own_points(loops, batch, lane));
            const typename dealii::DoFHandler<dim>::active_cell_iterator dof_cell(
              &cell->get_triangulation(), cell->level(), cell->index(), &dof_handler);
            dof_cell->get_dof_indices(indices);
            values.reinit(dof_cell, face_no);
            for (unsigned int i = 0; i < indices.size(); ++i)
              for (unsigned int c = 0; c < count; ++c)
                if (element.get_nonzero_components(i)[first + c])
                  {
                    const double factor = field.values.local_element(field.local_index(indices[i]));
                    for (unsigned int q = 0; q < n_points; ++q)
                      trace[(2 * batch + side) * n_points + q][c][lane] +=
                        factor * values.shape_value_component(i, q, first + c);
                  }
          }
    return trace;
  }
} // namespace DGDissipation::internal

#endif
