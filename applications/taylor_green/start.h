#ifndef dg_dissipation_taylor_green_start_h
#define dg_dissipation_taylor_green_start_h

#include <optional>
#include <string>
#include <vector>

#include "flow/flow_solver.h"
#include "io/input/parameters.h"
#include "io/output/checkpoint_header.h"

namespace DGDissipation::internal
{
  /// What there is to say about the velocity at t = 0.
  struct Start
  {
    std::string              summary;
    std::vector<std::string> warnings;

    /// Of the file that it comes from.
    std::optional<std::uint64_t> checksum;
  };

  /// Gives the @p solver that velocity, from expressions, an earlier run, a spectrum or a grid.
  /// Collective.
  template <int dim>
  Start
  set_start(FlowSolver<dim>  &solver,
            const Parameters &parameters,
            const Entries    &identity,
            MPI_Comm          communicator);
} // namespace DGDissipation::internal

#endif
