#ifndef dg_dissipation_base_cell_gather_h
#define dg_dissipation_base_cell_gather_h

#include <deal.II/fe/fe_values.h>

#include <deal.II/lac/affine_constraints.h>

#include <vector>

#include "base/velocity_element.h"

namespace DGDissipation::internal
{
  /// One unknown's share in one coefficient of a VelocityElement, on a batch of cells.
  struct GatherEntry
  {
    dealii::types::global_dof_index index;

    /// ShapeFunction::position * n_lanes + lane.
    unsigned int slot;
    double       weight;

    double &
    in(Simd *coefficients) const
    {
      return coefficients[slot / n_lanes][slot % n_lanes];
    }
  };

  /// Expresses the coefficients on a cell by the unconstrained unknowns of the caller.
  template <int dim>
  class CellGather
  {
  public:
    CellGather(const dealii::Mapping<dim>              &mapping,
               const dealii::DoFHandler<dim>           &dof_handler,
               const VelocityElement<dim>              &element,
               const dealii::AffineConstraints<double> &constraints)
      : dof_handler(dof_handler)
      , element(element)
      , constraints(constraints)
      , indices(dof_handler.get_fe(element.fe_index).n_dofs_per_cell())
    {
      if (element.local_space.raviart_thomas)
        probe = std::make_unique<dealii::FEValues<dim>>(
          mapping,
          dof_handler.get_fe(element.fe_index),
          dealii::Quadrature<dim>(element.generic_point()),
          dealii::update_values | dealii::update_inverse_jacobians);
    }

    void
    append(const typename dealii::Triangulation<dim>::cell_iterator &cell,
           const unsigned int                                        lane,
           std::vector<GatherEntry>                                 &entries)
    {
      const typename dealii::DoFHandler<dim>::active_cell_iterator dof_cell(
        &cell->get_triangulation(), cell->level(), cell->index(), &dof_handler);
      dof_cell->get_dof_indices(indices);
      if (probe)
        probe->reinit(dof_cell);

      for (const auto &function : element.shape_functions)
        {
          const auto         index  = indices[function.index];
          const unsigned int slot   = function.position * n_lanes + lane;
          const double       weight = probe ? signed_value(function) : function.value;
          if (constraints.can_store_line(index) && constraints.is_constrained(index))
            for (const auto &[source, factor] : *constraints.get_constraint_entries(index))
              entries.push_back({source, slot, weight * factor});
          else
            entries.push_back({index, slot, weight});
        }
    }

  private:
    /// deal.II flips the sign of some Raviart-Thomas functions to match the neighbor's.
    double
    signed_value(const typename VelocityElement<dim>::ShapeFunction &function) const
    {
      const dealii::FEValuesExtractors::Vector velocity(element.first_component);
      return std::copysign(function.value,
                           probe->inverse_jacobian(0)[function.component] *
                             (*probe)[velocity].value(function.index, 0));
    }

    const dealii::DoFHandler<dim>               &dof_handler;
    const VelocityElement<dim>                  &element;
    const dealii::AffineConstraints<double>     &constraints;
    std::vector<dealii::types::global_dof_index> indices;
    std::unique_ptr<dealii::FEValues<dim>>       probe;
  };
} // namespace DGDissipation::internal

#endif
