add_library(test_main STATIC support/test_main.cc)
dg_dissipation_setup_target(test_main)
target_link_libraries(test_main GTest::gtest)

# Open MPI otherwise refuses to run as root, or with more ranks than cores. Naming the
# transport saves each start the search for network hardware. An isolated singleton leaves no
# daemon, whose clean-up would race the next start.
set(mpi_environment
  OMPI_MCA_pml=ob1
  OMPI_MCA_ess_singleton_isolated=1
  OMPI_ALLOW_RUN_AS_ROOT=1
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1
  OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe)

# set_mpi_test_properties(<test> <number of ranks>)
function(set_mpi_test_properties test n_ranks)
  # Instances of Open MPI that share a session folder race to create and remove it.
  set(session ${PROJECT_BINARY_DIR}/Testing/mpi/${test})
  set_tests_properties(${test} PROPERTIES
    ENVIRONMENT "${mpi_environment};OMPI_MCA_orte_tmpdir_base=${session}"
    PROCESSORS ${n_ranks} TIMEOUT 900)
endfunction()

# add_unit_tests(<target> <test suite> [RANKS <n>...]) runs one suite of a GoogleTest binary under
# MPI, once per rank count. The tests have the target's name as their label.
function(add_unit_tests target suite)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" RANKS)
  if(NOT arg_RANKS)
    set(arg_RANKS 1)
  endif()
  foreach(n IN LISTS arg_RANKS)
    add_test(NAME ${suite}.np${n}
      COMMAND ${DEAL_II_MPIEXEC} ${DEAL_II_MPIEXEC_NUMPROC_FLAG} ${n} $<TARGET_FILE:${target}>
              --gtest_filter=${suite}.*:*/${suite}.*)
    set_mpi_test_properties(${suite}.np${n} ${n})
    set_tests_properties(${suite}.np${n} PROPERTIES LABELS ${target})
  endforeach()
endfunction()

include(support/doc_samples.cmake)
include_directories(${CMAKE_CURRENT_BINARY_DIR})

set(folders viscous dissipation budget terms package)
if(with_flow_solver)
  list(APPEND folders grid flow io files run applications)
endif()
foreach(folder IN LISTS folders)
  add_subdirectory(${folder})
endforeach()
