add_executable(budget_tests
  batch_means_test.cc
  budget_files_test.cc
  budget_samples_test.cc
  mapped_statistics_test.cc
  other_schemes_test.cc
  profiles_test.cc
  rows_test.cc
  shells_test.cc)
dg_dissipation_setup_target(budget_tests)
target_link_libraries(budget_tests dg_dissipation test_main)
if(NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
  target_compile_options(budget_tests PRIVATE -O1)
endif()

add_unit_tests(budget_tests Batches)
add_unit_tests(budget_tests BudgetSamples)
foreach(suite BudgetFiles BudgetOnMappedBoxes BudgetProfiles BudgetRows BudgetSchemes BudgetShells)
  add_unit_tests(budget_tests ${suite} RANKS 1 3)
endforeach()
