#ifndef dg_dissipation_flow_deformed_deformed_box_h
#define dg_dissipation_flow_deformed_deformed_box_h

#include <deal.II/base/function.h>

#include "flow/box/box_cells.h"
#include "flow/deformed/point_evaluator.h"
#include "flow/iterative/mass.h"

namespace DGDissipation::internal::box
{
  /**
   * The cells of a deformed box, and the velocities on them with their mass matrix. A vector has
   * the values in the nodes, batch by batch. For Method::hdiv_hdg these are the components on the
   * undeformed box, det(F) F^-1 u.
   */
  template <int dim>
  class DeformedBox final : public Mass
  {
  public:
    DeformedBox(const Mesh<dim>               &mesh,
                const dealii::DoFHandler<dim> &nodal_dofs,
                const SchemeSettings          &scheme);

    void
    initialize_vector(NodalVector &u) const;

    void
    to_nodal(NodalVector &nodal, const NodalVector &u) const;

    void
    from_nodal(NodalVector &u, const NodalVector &nodal) const;

    /// See FlowSystem::project_function().
    void
    project_function(NodalVector &u, const dealii::Function<dim> &function) const;

    /// See BoxCells::write_pressure().
    void
    write_pressure(const Pack *modes, NodalVector &nodal) const;

    /// Multiplies the values of a batch by the mass matrix of RT_[k], over that of the undeformed
    /// box.
    void
    apply_metric(std::size_t batch, Pack *values) const;

    void
    vmult(NodalVector &dst, const NodalVector &src) const override;

    void
    apply_inverse(NodalVector &dst, const NodalVector &src) const override;

    double
    inner_product(const NodalVector &u, const NodalVector &v) const override;

    const BoxCells         cells;
    const DeformedGeometry geometry;
    const std::size_t      n_batches = cells.grid.n_batches(), size = cells.layout.nodal_size();

  private:
    /// dst = function(point, src) in each node.
    template <typename Function>
    void
    transform(NodalVector &dst, const NodalVector &src, const Function &function) const;

    const std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
    mutable PointEvaluator<dim, dim, false>                          nodes;
  };
} // namespace DGDissipation::internal::box

#endif
