add_executable(io_tests output_test.cc parameters_test.cc spectrum_test.cc)
dg_dissipation_setup_target(io_tests)
target_link_libraries(io_tests dg_dissipation_io test_main)

add_unit_tests(io_tests Memory)
add_unit_tests(io_tests ParameterInput RANKS 1 2)
add_unit_tests(io_tests ResultFiles RANKS 1 3)
add_unit_tests(io_tests Schedule)
add_unit_tests(io_tests Spectra RANKS 1 2 3)
