#ifndef dg_dissipation_io_output_output_directory_h
#define dg_dissipation_io_output_output_directory_h

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "budget/result_folder.h"

namespace DGDissipation::internal
{
  /// The folder of a run of taylor_green, which has more than the files of the budget.
  class OutputDirectory : public ResultFolder
  {
  public:
    static constexpr const char *spectra     = "spectra.csv";
    static constexpr const char *parameters  = "effective_parameters.prm";
    static constexpr const char *checkpoint  = "checkpoint.bin";
    static constexpr const char *field_index = "fields.pvd";

    /// The tables of Measurements.
    static constexpr const char                 *forces        = "forces.csv";
    static constexpr const char                 *probes        = "probes.csv";
    static constexpr const char                 *bulk_velocity = "bulk_velocity.csv";
    static constexpr std::array<const char *, 3> histories{{forces, probes, bulk_velocity}};

    /// Snapshots are fields/flow_NUMBER.pvtu, with the pieces fields/flow_NUMBER.RANK.vtu.
    static constexpr const char *field_folder = "fields";
    static constexpr const char *field_prefix = "flow_";

    /// Nothing unless @p name is that of a snapshot or one of its pieces.
    static std::optional<std::size_t>
    snapshot_number(const std::string &name);

    using ResultFolder::ResultFolder;

  private:
    std::vector<std::string>
    result_names() const override;
  };
} // namespace DGDissipation::internal

#endif
