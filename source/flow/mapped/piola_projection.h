#ifndef dg_dissipation_flow_mapped_piola_projection_h
#define dg_dissipation_flow_mapped_piola_projection_h

#include <memory>

#include "flow/iterative/projection.h"
#include "flow/mapped/mapped_box.h"

namespace DGDissipation::internal::mapped
{
  /**
   * For Method::hdiv_hdg. Under the Piola map the divergence-free space V does not depend on the
   * geometry, and only the mass matrix M does. With the mass matrix W and the projection P_0 of the
   * plain box, P u is the w in V that solves P_0 W^-1 M (w - u) = 0. Every iterate of conjugate
   * gradients lies in V, and the variation of W^-1 M alone sets their number.
   */
  template <int dim>
  std::unique_ptr<Projection>
  make_piola_projection(const MappedBox<dim> &box, IterationControl &control);
} // namespace DGDissipation::internal::mapped

#endif
