dg_dissipation_add_sources(dg_dissipation_flow mapped
  mapped_box.cc
  mapped_system.cc
  piola_projection.cc
  point_values.cc)
