#ifndef dg_dissipation_flow_iterative_iteration_control_h
#define dg_dissipation_flow_iterative_iteration_control_h

namespace DGDissipation::internal
{
  /// Limits the iterations of a projection, and tells how many it took.
  struct IterationControl
  {
    unsigned int max_iterations    = 1000;
    unsigned int last_n_iterations = 0;
  };
} // namespace DGDissipation::internal

#endif
