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
