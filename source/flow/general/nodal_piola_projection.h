#ifndef dg_dissipation_flow_general_nodal_piola_projection_h
#define dg_dissipation_flow_general_nodal_piola_projection_h

#include "flow/deformed/piola_projection.h"
#include "flow/equations/discretization.h"

namespace DGDissipation::internal
{
  /// Lends the general system the projection for RT_[k] on a box, deformed or not.
  template <int dim>
  class NodalPiolaProjection final : public Projection
  {
  public:
    NodalPiolaProjection(const Discretization<dim> &discretization, IterationControl &control)
      : box(discretization.mesh, discretization.dofs(), discretization.scheme)
      , projection(box::make_piola_projection(box, control))
    {
      box.initialize_vector(field);
    }

    void
    project(NodalVector &u, const double tolerance) const override
    {
      box.from_nodal(field, u);
      projection->project(field, tolerance);
      box.to_nodal(u, field);
    }

    void
    compute_pressure(NodalVector &nodal, const NodalVector &force) const override
    {
      box.from_nodal(field, force);
      projection->compute_pressure(nodal, field);
    }

    void
    precondition(NodalVector &u, const LinearMap &, double radius, double factor) const override
    {
      box.from_nodal(field, u);
      projection->precondition(field, {}, radius, factor);
      box.to_nodal(u, field);
    }

  private:
    const box::DeformedBox<dim>       box;
    const std::unique_ptr<Projection> projection;
    mutable NodalVector               field;
  };
} // namespace DGDissipation::internal

#endif
