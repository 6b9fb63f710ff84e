target_sources(dg_dissipation_io PRIVATE
  grid_velocity.cc
  initial_velocity.cc
  provenance.cc
  random_field.cc
  resume.cc
  schedule.cc
  separable_field.cc
  spectrum.cc
  stored_velocity.cc
  uniform_samples.cc)
