#ifndef dg_dissipation_flow_box_box_system_h
#define dg_dissipation_flow_box_box_system_h

#include <deal.II/dofs/dof_handler.h>

#include <memory>

#include "flow/equations/flow_system.h"
#include "flow/equations/scheme_settings.h"
#include "grid/mesh.h"

namespace DGDissipation::internal
{
  /**
   * The flow system on a box, graded or not, where every linear term is a Kronecker product and
   * the projection is direct. It refuses to apply a term that its kernels lack.
   *
   * For Method::hdiv_hdg, apply() expects a divergence-free field, and leaves out the fluxes of
   * normal momentum through the inner faces, which vanish on test functions with continuous normal
   * components.
   */
  template <int dim>
  std::unique_ptr<FlowSystem<dim>>
  make_box_system(const Mesh<dim>               &mesh,
                  const dealii::DoFHandler<dim> &nodal_dofs,
                  const SchemeSettings          &scheme);
} // namespace DGDissipation::internal

#endif
