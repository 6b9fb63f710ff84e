#ifndef dg_dissipation_io_output_output_directory_h
#define dg_dissipation_io_output_output_directory_h

#include <mpi.h>

#include <optional>
#include <string>

#include "io/system/file.h"

namespace DGDissipation::internal
{
  /// The folder of one run. Functions that touch the disk are collective, and throw RunError.
  class OutputDirectory
  {
  public:
    static constexpr const char *budgets     = "dissipation.csv";
    static constexpr const char *spectra     = "spectra.csv";
    static constexpr const char *parameters  = "effective_parameters.prm";
    static constexpr const char *checkpoint  = "checkpoint.bin";
    static constexpr const char *field_index = "fields.pvd";

    /// Snapshots are fields/flow_NUMBER.pvtu, with the pieces fields/flow_NUMBER.RANK.vtu.
    static constexpr const char *field_folder = "fields";
    static constexpr const char *field_prefix = "flow_";

    OutputDirectory(std::string folder, MPI_Comm communicator);

    std::string
    path(const std::string &name) const;

    bool
    has(const std::string &name) const;

    /// Creates the folder, and keeps other runs out of it while this object lives.
    void
    claim();

    /**
     * Moves the files of an earlier run, and no others, into a new subfolder. Returns its path, or
     * nothing if there were none.
     */
    std::string
    move_results_aside() const;

    void
    replace(const std::string &name, const std::string &contents) const;

    void
    append(const std::string &name, const std::string &lines) const;

  private:
    const std::string   folder;
    MPI_Comm            communicator;
    std::optional<File> lock;
  };
} // namespace DGDissipation::internal

#endif
