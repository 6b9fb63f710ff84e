add_library(dg_dissipation_grid STATIC
  deformation.cc
  mesh.cc)
dg_dissipation_setup_target(dg_dissipation_grid)
