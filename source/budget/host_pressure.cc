#include "budget/host_pressure.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_values.h>

#include "base/errors.h"
#include "base/ghosted_field.h"
#include "budget/host_fields.h"

namespace DGDissipation::internal
{
  template <int dim>
  void
  HostPressure<dim>::check(const dealii::DoFHandler<dim> &velocity) const
  {
    if (!dof_handler->has_active_dofs() ||
        &dof_handler->get_triangulation() != &velocity.get_triangulation() ||
        dof_handler->get_fe_collection().size() != 1)
      throw InputError(
        "The pressure needs a DoFHandler with one element on the mesh of the velocity.");
    if (component >= dof_handler->get_fe().n_components() ||
        !dof_handler->get_fe()
           .base_element(dof_handler->get_fe().component_to_base_index(component).first)
           .is_primitive())
      throw InputError("The element of the pressure has no scalar component " +
                       std::to_string(component) + ".");
  }


  template <int dim>
  NodalVector
  HostPressure<dim>::evaluate(const BrokenSpace<dim> &space) const
  {
    check(space.dof_handler);
    const dealii::FiniteElement<dim>            &element = dof_handler->get_fe();
    std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell()), needed;
    for (const auto &cell : dof_handler->active_cell_iterators())
      if (cell->is_locally_owned())
        {
          cell->get_dof_indices(indices);
          needed.insert(needed.end(), indices.begin(), indices.end());
        }
    GhostedField field(dof_handler->locally_owned_dofs(), needed, space.communicator());
    field.read(reader);

    NodalVector nodal;
    space.initialize_vector(nodal);
    dealii::FEValues<dim> values(space.mapping,
                                 element,
                                 dealii::QGauss<dim>(space.local_space.n_nodes_1d()),
                                 dealii::update_values);
    auto                  next = needed.begin();
    for (const auto &cell : space.dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          values.reinit(typename dealii::Triangulation<dim>::cell_iterator(cell));
          double *const nodes = nodal.begin() + place_of(cell) * dim * values.n_quadrature_points;
          for (unsigned int i = 0; i < indices.size(); ++i, ++next)
            if (element.get_nonzero_components(i)[component])
              {
                const double coefficient = field.entries()[field.local_index(*next)];
                for (unsigned int q = 0; q < values.n_quadrature_points; ++q)
                  nodes[q] += coefficient * values.shape_value_component(i, q, component);
              }
        }
    finite(nodal.norm_sqr(), "The pressure");
    return nodal;
  }


  template struct HostPressure<2>;
  template struct HostPressure<3>;
} // namespace DGDissipation::internal
