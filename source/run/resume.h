#ifndef dg_dissipation_run_resume_h
#define dg_dissipation_run_resume_h

#include <mpi.h>

#include <string>

#include "budget/profile_grid.h"
#include "io/input/parameters.h"
#include "io/output/checkpoint_header.h"
#include "io/output/output_directory.h"

namespace DGDissipation::internal
{
  struct Resumption
  {
    /// What the resumed run starts with, and may write over the files in its directory.
    RunRecord record;

    /// The subfolder that keeps what this would have lost, if anything.
    std::string earlier_results;
  };

  /**
   * Makes @p directory ready for a run with @p parameters that goes on from @p checkpoint. Results
   * are set aside if they are later than the checkpoint, of another run, or of other entries. A run
   * with statistics passes its @p profiles.
   */
  Resumption
  prepare_resumption(const CheckpointHeader &checkpoint,
                     const Parameters       &parameters,
                     const ProfileGrid      *profiles,
                     const OutputDirectory  &directory,
                     MPI_Comm                communicator);
} // namespace DGDissipation::internal

#endif
