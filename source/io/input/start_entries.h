#ifndef dg_dissipation_io_input_start_entries_h
#define dg_dissipation_io_input_start_entries_h

// The readers of the entries that replace Flow/Initial velocity. A resumed run opens none of their
// files.

#include "io/input/entry_readers.h"

namespace DGDissipation::internal::EntryReaders
{
  /// Whether a value of Flow/Initial spectrum in this .prm @p file is a path, and no expression.
  bool
  is_spectrum_file(Text value, Text file);

  std::string
  read_initial_state(Text value, Parameters &p);

  std::string
  read_initial_spectrum(Text value, Parameters &p);

  std::string
  read_initial_grid(Text value, Parameters &p);

  std::string
  read_grid_layout(Text value, Parameters &p);

  std::string
  read_grid_points(Text value, Parameters &p);
} // namespace DGDissipation::internal::EntryReaders

#endif
