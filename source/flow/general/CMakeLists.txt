dg_dissipation_add_sources(dg_dissipation_flow general
  coarse_correction.cc
  face_unknowns.cc
  general_system.cc
  mass_matrix.cc
  normal_jumps.cc
  solenoidal_basis.cc
  sparse_inverse.cc)
