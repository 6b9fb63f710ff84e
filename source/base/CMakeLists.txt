dg_dissipation_add_sources(dg_dissipation base
  broken_space.cc
  evaluator.cc
  fast_diagonalization.cc
  piola_map.cc
  point_kernels.cc
  supported_mesh.cc)
dg_dissipation_add_sources(dg_dissipation interface caller_elements.cc ghosted_field.cc velocity_element.cc)
dg_dissipation_add_sources(dg_dissipation files
  cell_values.cc
  collective.cc
  mirror_parts.cc
  node_transfer.cc
  semidefinite_factor.cc
  text.cc)
target_sources(dg_dissipation PRIVATE tensor_product.cc)
