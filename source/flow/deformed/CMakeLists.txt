dg_dissipation_add_sources(dg_dissipation_flow deformed
  deformed_box.cc
  deformed_geometry.cc
  deformed_system.cc
  metric_projection.cc
  piola_projection.cc
  point_values.cc)
