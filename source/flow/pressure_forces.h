#ifndef dg_dissipation_flow_pressure_forces_h
#define dg_dissipation_flow_pressure_forces_h

#include <map>
#include <vector>

#include "flow/equations/discretization.h"
#include "flow/equations/flow_system.h"

namespace DGDissipation::internal
{
  /**
   * The integral of p n over a boundary, with the p that the projection has there.
   *
   * For Method::dg that is the trace of the pressure. For Method::hdiv_hdg it is the multiplier
   * lambda of u.n = g.n, which holds the normal viscous stress as well. It follows from
   * (lambda, v.n) = (gradient, v) + (p, div v), for a field v that has no flux through other faces.
   */
  template <int dim>
  class PressureForces
  {
  public:
    explicit PressureForces(const Discretization<dim> &discretization);

    /// Collective. The projection has removed this @p gradient, with this nodal @p pressure.
    std::array<double, 3>
    on(dealii::types::boundary_id id,
       const FlowSystem<dim>     &system,
       const NodalVector         &gradient,
       const NodalVector         &pressure) const;

  private:
    struct Face
    {
      std::size_t  place;
      unsigned int face_no;

      /// The components of the area vector, projected onto Q_k, in the nodes along the face.
      std::array<CellValues, dim> area;
    };

    const Discretization<dim>                              &discretization;
    std::map<dealii::types::boundary_id, std::vector<Face>> faces;
  };
} // namespace DGDissipation::internal

#endif
