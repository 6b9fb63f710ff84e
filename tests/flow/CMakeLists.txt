add_executable(test_flow flow_solver_test.cc time_stepper_test.cc wall_flow_test.cc)
dg_dissipation_setup_target(test_flow)
target_link_libraries(test_flow dg_dissipation_flow test_mesh_file test_main)

add_unit_tests(test_flow AutomaticStep)
add_unit_tests(test_flow FlowBudget RANKS 1 2 3)
add_unit_tests(test_flow FlowConvergence)
add_unit_tests(test_flow FlowFailures RANKS 2)
add_unit_tests(test_flow StiffIterations RANKS 2)
add_unit_tests(test_flow TimeSteppers)
add_unit_tests(test_flow WallFlow RANKS 1 3)
add_unit_tests(test_flow WallFlowConvergence)

add_subdirectory(general)
