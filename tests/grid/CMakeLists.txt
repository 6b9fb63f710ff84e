add_library(test_mesh_file STATIC mesh_file.cc)
target_include_directories(test_mesh_file PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
dg_dissipation_setup_target(test_mesh_file)

add_executable(test_grid mesh_test.cc)
dg_dissipation_setup_target(test_grid)
target_link_libraries(test_grid dg_dissipation_grid test_mesh_file test_main)
add_unit_tests(test_grid Meshes RANKS 1 2 3)
