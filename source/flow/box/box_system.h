#ifndef dg_dissipation_flow_box_box_system_h
#define dg_dissipation_flow_box_box_system_h

#include <deal.II/dofs/dof_handler.h>

#include <functional>
#include <memory>

#include "flow/flow_system.h"
#include "flow/scheme_settings.h"
#include "grid/mesh.h"

namespace DGDissipation::internal
{
  /// What a box offers the projection on a deformed one. See box::MetricProjection.
  template <int dim>
  class BoxFlowSystem : public FlowSystem<dim>
  {
  public:
    using VectorType = typename FlowSystem<dim>::VectorType;
    using FlowSystem<dim>::FlowSystem;

    /// The diagonal of K, and its entries between each component and the next, as nodal vectors.
    virtual void
    set_metric(const VectorType &diagonal, const VectorType &coupling) = 0;

    virtual void
    project_with_metric(VectorType                        &w,
                        VectorType                        &load,
                        const std::function<bool(double)> &is_done) const = 0;
  };

  /**
   * The flow system on a box, graded or not, where every linear term is a Kronecker product and
   * the projection is direct. The geometry is that of MeshSettings::axis(); a deformation is
   * ignored. It projects for any scheme, but refuses to apply a term that its kernels lack.
   *
   * For Method::hdiv_hdg, apply() expects a divergence-free field, and leaves out the fluxes of
   * normal momentum through the faces, which vanish on test functions with continuous normal
   * components.
   */
  template <int dim>
  std::unique_ptr<BoxFlowSystem<dim>>
  make_box_system(const Mesh<dim>               &mesh,
                  const dealii::DoFHandler<dim> &nodal_dofs,
                  const SchemeSettings          &scheme);
} // namespace DGDissipation::internal

#endif
