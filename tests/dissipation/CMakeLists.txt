target_sources(library_tests PRIVATE
  arguments_test.cc
  convergence_test.cc
  doc_samples_test.cc
  forms_test.cc
  interface_test.cc
  known_values_test.cc
  own_lifting_test.cc
  refusals_test.cc
  split_properties_test.cc)

add_executable(plain_tests form_check_test.cc plain_test.cc)
dg_dissipation_setup_target(plain_tests)
target_link_libraries(plain_tests dg_dissipation test_main)
if(NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
  target_compile_options(plain_tests PRIVATE -O1)
endif()

add_unit_tests(plain_tests FormChecks RANKS 1 3)
add_unit_tests(plain_tests Plain RANKS 1 3)
add_unit_tests(plain_tests SerialPlain)

add_unit_tests(library_tests Convergence)
add_unit_tests(library_tests DocSamples)
add_unit_tests(library_tests Forms RANKS 1 3)
add_unit_tests(library_tests Interface RANKS 1 2 3)
add_unit_tests(library_tests KnownValues)
add_unit_tests(library_tests OwnLiftings RANKS 1 3)
add_unit_tests(library_tests Refusals RANKS 1 3)
add_unit_tests(library_tests SerialArguments)
add_unit_tests(library_tests SerialForms)
add_unit_tests(library_tests Split RANKS 1 2 3)

if(TARGET minimal_penalty)
  include(minimal_penalty.cmake)
endif()
