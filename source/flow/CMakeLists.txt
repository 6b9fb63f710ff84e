add_library(dg_dissipation_flow STATIC)
dg_dissipation_setup_target(dg_dissipation_flow)
target_link_libraries(dg_dissipation_flow dg_dissipation dg_dissipation_grid)
dg_dissipation_add_sources(dg_dissipation_flow solver
  flow_settings.cc
  flow_solver.cc
  memory_estimate.cc)

add_subdirectory(box)
add_subdirectory(general)
