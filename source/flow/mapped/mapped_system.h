#ifndef dg_dissipation_flow_mapped_mapped_system_h
#define dg_dissipation_flow_mapped_mapped_system_h

#include <memory>

#include "flow/equations/discretization.h"
#include "flow/equations/flow_system.h"
#include "flow/iterative/iteration_control.h"

namespace DGDissipation::internal
{
  /**
   * The flow system on a mapped box: the discretization of the general system, on the batches of
   * the box and with its direct solver as the preconditioner. It refers to @p control if there is
   * one.
   */
  template <int dim>
  std::unique_ptr<FlowSystem<dim>>
  make_mapped_system(const Discretization<dim> &discretization,
                     IterationControl          *control = nullptr);
} // namespace DGDissipation::internal

#endif
