add_library(dg_dissipation_grid STATIC
  boundary_matching.cc
  cell_orientation.cc
  coarse_mesh.cc
  deformation.cc
  gmsh_reader.cc
  mesh.cc
  mesh_size.cc
  refinement_region.cc)
dg_dissipation_setup_target(dg_dissipation_grid)
