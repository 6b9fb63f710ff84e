add_executable(io_tests
  checkpoint_fuzz_test.cc
  checkpoint_test.cc
  output_test.cc
  parameters_test.cc)
dg_dissipation_setup_target(io_tests)
target_link_libraries(io_tests dg_dissipation_io test_main)
target_compile_definitions(io_tests PRIVATE
  DG_DISSIPATION_STORED_CHECKPOINT="${PROJECT_SOURCE_DIR}/tests/applications/cases/tiny_checkpoint_v1.bin")

add_unit_tests(io_tests CheckpointFuzz)
add_unit_tests(io_tests Checkpoints RANKS 1 3)
add_unit_tests(io_tests Memory)
add_unit_tests(io_tests ParameterFuzzing)
add_unit_tests(io_tests ParameterInput RANKS 1 2)
add_unit_tests(io_tests ResultFiles RANKS 1 3)
add_unit_tests(io_tests Schedule)
