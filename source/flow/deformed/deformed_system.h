#ifndef dg_dissipation_flow_deformed_deformed_system_h
#define dg_dissipation_flow_deformed_deformed_system_h

#include <deal.II/dofs/dof_handler.h>

#include <memory>

#include "flow/equations/flow_system.h"
#include "flow/equations/scheme_settings.h"
#include "flow/iterative/iteration_control.h"
#include "grid/mesh.h"

namespace DGDissipation::internal
{
  /**
   * The flow system on a deformed box: the discretization of the general system, on the batches of
   * the box and without stored geometry. It refuses a term that its kernels lack, a given velocity
   * and an outflow. It refers to
   * @p control if there is one.
   */
  template <int dim>
  std::unique_ptr<FlowSystem<dim>>
  make_deformed_system(const Mesh<dim>               &mesh,
                       const dealii::DoFHandler<dim> &nodal_dofs,
                       const SchemeSettings          &scheme,
                       IterationControl              *control = nullptr);
} // namespace DGDissipation::internal

#endif
