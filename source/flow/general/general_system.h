#ifndef dg_dissipation_flow_general_general_system_h
#define dg_dissipation_flow_general_general_system_h

#include <deal.II/dofs/dof_handler.h>

#include <memory>

#include "flow/flow_system.h"
#include "flow/general/iteration_control.h"
#include "flow/settings.h"
#include "grid/mesh.h"

namespace DGDissipation::internal
{
  /**
   * The flow system for any mesh, built on FEEvaluation. It stores fields as nodal vectors of
   * @p nodal_dofs, and refers to @p mesh, and to @p control if there is one. Throws InputError for
   * Method::hdiv_hdg on a mesh that is not structured.
   */
  template <int dim>
  std::unique_ptr<FlowSystem<dim>>
  make_general_system(const Mesh<dim>               &mesh,
                      const dealii::DoFHandler<dim> &nodal_dofs,
                      const SchemeSettings          &scheme,
                      IterationControl              *control = nullptr);
} // namespace DGDissipation::internal

#endif
