#ifndef dg_dissipation_taylor_green_recorder_h
#define dg_dissipation_taylor_green_recorder_h

#include <string>

#include "flow/flow_solver.h"
#include "io/output/checkpoint_header.h"
#include "io/output/output_directory.h"
#include "run/schedule.h"
#include "summary.h"

namespace DGDissipation::internal
{
  /// Takes the results from a solver, and keeps them in a record and in files. It is collective.
  template <int dim>
  class Recorder
  {
  public:
    /// Brings the files to where @p start is, without what a run wrote after its checkpoint.
    Recorder(const Parameters      &parameters,
             RunRecord              start,
             FlowSolver<dim>       &solver,
             const OutputDirectory &directory,
             Timings               &timings,
             MPI_Comm               communicator);

    /// Skips what the record already has, as it does at the time of a checkpoint.
    void
    write_results(const Stop &stop);

    void
    save();

    /**
     * Whether a checkpoint that is not the last should wait. Each has all rows, so with very many
     * they are held to a tenth of the wall time.
     */
    bool
    is_saving_too_often() const;

    /// Writes the statistics and summary.json.
    Conclusion
    conclude();

  private:
    double
    time() const
    {
      return solver.history().time;
    }

    void
    write_histories();

    void
    write_spectra();

    const Parameters      &parameters;
    RunRecord              record;
    FlowSolver<dim>       &solver;
    const OutputDirectory &directory;
    Timings               &timings;
    MPI_Comm               communicator;

    /// The wall time up to which is_saving_too_often() holds.
    double pause_end = 0;
  };
} // namespace DGDissipation::internal

#endif
