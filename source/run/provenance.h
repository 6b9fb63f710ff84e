#ifndef dg_dissipation_run_provenance_h
#define dg_dissipation_run_provenance_h

#include <mpi.h>

#include <string>

#include "io/input/parameters.h"
#include "io/output/checkpoint_header.h"

// What the results of a run depend on.

namespace DGDissipation::internal
{
  /// Parameters::identity, with the present contents of the mesh file in the place of its path.
  Entries
  identify(const Parameters &parameters, MPI_Comm communicator);

  /// The entries that may change on resuming, and change the results from there on.
  Entries
  adjustable_entries(const Parameters &parameters);

  /// The defaults of all entries, in their normalized spelling for a run with @p parameters.
  Entries
  default_entries(const Parameters &parameters);

  /// The text of effective_parameters.prm. Comments say what the entries alone do not.
  std::string
  describe_run(const Parameters &parameters, const RunRecord &record);
} // namespace DGDissipation::internal

#endif
