target_sources(dg_dissipation_io PRIVATE
  initial_velocity.cc
  provenance.cc
  resume.cc
  schedule.cc
  spectrum.cc
  stored_velocity.cc
  uniform_samples.cc)
