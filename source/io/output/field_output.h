#ifndef dg_dissipation_io_output_field_output_h
#define dg_dissipation_io_output_field_output_h

#include <vector>

#include "io/output/output_directory.h"

namespace DGDissipation::internal
{
  template <int dim>
  struct FlowFields;

  /**
   * Writes the snapshot at the last of @p times as high-order VTU files, one per rank that has
   * cells, and then the index of all snapshots.
   */
  template <int dim>
  void
  write_fields(const FlowFields<dim>     &fields,
               const std::vector<double> &times,
               const OutputDirectory     &directory);

  /// The .pvd file of the snapshots at @p times.
  std::string
  field_index(const std::vector<double> &times);

  /// About how much memory write_fields() needs for each point of a cell.
  constexpr double field_output_bytes_per_point = 250;
} // namespace DGDissipation::internal

#endif
