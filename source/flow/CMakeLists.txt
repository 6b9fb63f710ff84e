add_library(dg_dissipation_flow STATIC)
dg_dissipation_setup_target(dg_dissipation_flow)
dg_dissipation_use_wide_vectors(dg_dissipation_flow)
target_link_libraries(dg_dissipation_flow dg_dissipation dg_dissipation_grid)
dg_dissipation_add_sources(dg_dissipation_flow solver
  diagnostics.cc
  equations/boundary_data.cc
  equations/driving.cc
  flow_settings.cc
  flow_solver.cc
  memory_estimate.cc
  pressure_forces.cc
  probes.cc)

# An object file, since nothing refers to it and the linker would leave it in an archive.
add_library(dg_dissipation_processor_check OBJECT processor_check.cc)
set_target_properties(dg_dissipation_processor_check PROPERTIES UNITY_BUILD OFF)
list(TRANSFORM wide_instructions REPLACE ".+" "REQUIRE(\"\\0\")" OUTPUT_VARIABLE requirements)
list(JOIN requirements " " requirements)
target_compile_definitions(dg_dissipation_processor_check PRIVATE
  "DG_DISSIPATION_REQUIREMENTS=${requirements}")
target_compile_options(dg_dissipation_processor_check PRIVATE
  -Wall -Wextra $<$<BOOL:${DG_DISSIPATION_WERROR}>:-Werror>)
target_link_libraries(dg_dissipation_flow $<TARGET_OBJECTS:dg_dissipation_processor_check>)

add_subdirectory(box)
add_subdirectory(iterative)
add_subdirectory(mapped)
add_subdirectory(general)
