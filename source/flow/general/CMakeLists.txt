dg_dissipation_add_sources(dg_dissipation_flow general
  coarse_correction.cc
  dg_projection.cc
  general_system.cc
  lifted_form.cc
  linear_solvers.cc
  mass_matrix.cc
  piola_projection.cc)
