target_sources(dg_dissipation_flow PRIVATE
  coarse_correction.cc
  dg_projection.cc
  general_system.cc
  linear_solvers.cc
  mass_matrix.cc
  piola_projection.cc)
