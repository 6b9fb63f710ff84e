add_library(dg_dissipation_grid STATIC)
dg_dissipation_setup_target(dg_dissipation_grid)
target_link_libraries(dg_dissipation_grid dg_dissipation)

# From the bytes of a file to a CoarseMesh. These need few of deal.II's headers.
dg_dissipation_add_sources(dg_dissipation_grid reader
  boundary_matching.cc
  cell_geometry.cc
  cell_orientation.cc
  cell_shapes.cc
  coarse_mesh.cc
  connectivity.cc
  gmsh_elements.cc
  gmsh_input.cc
  gmsh_reader.cc
  mesh_loading.cc
  vertex_search.cc)
dg_dissipation_add_sources(dg_dissipation_grid triangulation
  box_map.cc
  curved_mapping.cc
  mesh.cc
  mesh_size.cc)
