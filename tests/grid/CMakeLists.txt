add_library(test_mesh_file STATIC mesh_file.cc run_gmsh.cc)
target_compile_definitions(test_mesh_file PRIVATE
  DG_DISSIPATION_GEO_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
target_include_directories(test_mesh_file PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
dg_dissipation_setup_target(test_mesh_file)

add_executable(test_grid
  curved_cells_test.cc fuzz_test.cc gmsh_test.cc mesh_file_test.cc mesh_test.cc)
dg_dissipation_setup_target(test_grid)
target_link_libraries(test_grid dg_dissipation_grid test_mesh_file test_main)
add_unit_tests(test_grid Meshes RANKS 1 2 3)
add_unit_tests(test_grid GmshFiles)
add_unit_tests(test_grid CurvedCells RANKS 1 3)
add_unit_tests(test_grid MeshFuzzing)
