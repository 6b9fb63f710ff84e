# One program for the whole installed library, since deal.II's headers dominate the compile time.
add_executable(library_tests viscous_operator_test.cc)
dg_dissipation_setup_target(library_tests)
target_link_libraries(library_tests dg_dissipation test_main)
if(NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
  target_compile_options(library_tests PRIVATE -O1)
endif()

add_unit_tests(library_tests Operator RANKS 1 2 3)
add_unit_tests(library_tests SerialOperator)
