#ifndef dg_dissipation_io_input_entry_readers_h
#define dg_dissipation_io_input_entry_readers_h

// The functions for ParameterEntry::read that are too long to stand in the table of entries.

#include <string>
#include <vector>

#include "io/input/parameters.h"

namespace DGDissipation::internal::EntryReaders
{
  using Text = const std::string &;

  std::string
  read_cells(Text value, Parameters &p);

  std::string
  read_lengths(Text value, Parameters &p);

  std::string
  read_origin(Text value, Parameters &p);

  std::string
  read_boundary(Text value, Parameters &p);

  std::string
  read_stretching(Text value, Parameters &p);

  std::string
  read_mapping(Text value, Parameters &p);

  std::string
  read_refinement_region(Text value, Parameters &p);

  std::string
  read_mesh_file(Text value, Parameters &p);

  std::string
  read_initial_velocity(Text value, Parameters &p);


  /// For the entry @p name, one expression in space and time per component.
  std::string
  read_given_field(Text name, Text value, Parameters &p, GivenField &field);

  std::string
  read_force(Text value, Parameters &p);

  std::string
  read_hold_flow_rate(Text value, Parameters &p);

  std::vector<std::string>
  model_names();

  std::string
  read_model(Text value, Parameters &p);

  std::string
  read_model_constant(Text value, Parameters &p);

  std::string
  read_statistics_start(Text value, Parameters &p);

  std::string
  read_stations(Text value, Parameters &p);

  double
  parse_stabilization(Text value, const Parameters &p);

  /// Refuses an interval that divides the run into more than @p limit parts.
  double
  limit_count(double interval, double limit, Text what, const Parameters &p);

  std::string
  read_time_step(Text value, Parameters &p);

  std::string
  read_tolerance(Text value, Parameters &p);

  std::string
  read_wall_time_limit(Text value, Parameters &p);

  std::string
  read_probes(Text value, Parameters &p);

  std::string
  read_spectrum_interval(Text value, Parameters &p);

  std::string
  read_spectrum_times(Text value, Parameters &p);
} // namespace DGDissipation::internal::EntryReaders

#endif
