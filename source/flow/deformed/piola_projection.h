#ifndef dg_dissipation_flow_deformed_piola_projection_h
#define dg_dissipation_flow_deformed_piola_projection_h

#include <memory>

#include "flow/deformed/deformed_box.h"
#include "flow/iterative/projection.h"

namespace DGDissipation::internal::box
{
  /**
   * For Method::hdiv_hdg. Under the Piola map the divergence-free space V does not depend on the
   * geometry, and only the mass matrix M does. With the mass matrix W and the projection P_0 of the
   * undeformed box, P u is the w in V that solves P_0 W^-1 M (w - u) = 0.
   */
  template <int dim>
  std::unique_ptr<Projection>
  make_piola_projection(const DeformedBox<dim> &box, IterationControl &control);
} // namespace DGDissipation::internal::box

#endif
