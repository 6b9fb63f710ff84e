dg_dissipation_add_sources(dg_dissipation_flow general
  coarse_correction.cc
  general_system.cc
  mass_matrix.cc)
