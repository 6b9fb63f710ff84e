#ifndef dg_dissipation_flow_general_general_system_h
#define dg_dissipation_flow_general_general_system_h

#include <memory>

#include "flow/equations/discretization.h"
#include "flow/equations/flow_system.h"
#include "flow/general/general_term.h"
#include "flow/iterative/iteration_control.h"

namespace DGDissipation::internal
{
  /**
   * The flow system for any mesh that check_settings() accepts, built on FEEvaluation. It stores
   * fields as nodal vectors, and refers to @p discretization, and to @p control if there is one.
   */
  template <int dim>
  std::unique_ptr<FlowSystem<dim>>
  make_general_system(const Discretization<dim> &discretization,
                      IterationControl          *control = nullptr);

  /// Null for Term::force, which Driving provides to both systems.
  template <int dim>
  std::unique_ptr<GeneralTerm>
  make_general_term(Term term, const Discretization<dim> &discretization);
} // namespace DGDissipation::internal

#endif
