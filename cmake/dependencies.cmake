# Finds deal.II and the other libraries, and says what to do about one that is missing.

# dg_dissipation_require(<variable> <what it stands for> <Debian package> <another remedy>)
function(dg_dissipation_require variable what package remedy)
  if(NOT ${variable})
    message(FATAL_ERROR "${what} was not found. Install it (on Debian: ${package}), or ${remedy}.")
  endif()
endfunction()

set(wanted_deal_ii ${DEAL_II_DIR})
if(NOT wanted_deal_ii)
  set(wanted_deal_ii $ENV{DEAL_II_DIR})
endif()
if(NOT deal.II_FOUND AND wanted_deal_ii)
  # The system's deal.II must not stand in for one that was asked for.
  find_package(deal.II 9.4 QUIET PATHS ${wanted_deal_ii} NO_DEFAULT_PATH)
  if(NOT deal.II_FOUND)
    message(FATAL_ERROR "DEAL_II_DIR is ${wanted_deal_ii}, which holds no deal.II 9.4 or later.")
  endif()
elseif(NOT deal.II_FOUND)
  find_package(deal.II 9.4 QUIET)
endif()
dg_dissipation_require(deal.II_FOUND "deal.II 9.4 or later" libdeal.ii-dev
  "set DEAL_II_DIR to its installation prefix")

set(tested_versions 9.4.1 9.6.2 9.7.1 9.8.0)
if(NOT DEAL_II_VERSION IN_LIST tested_versions)
  list(JOIN tested_versions ", " tested_versions)
  message(NOTICE "DGDissipation has been tested with deal.II ${tested_versions}, and this is "
                 "${DEAL_II_VERSION}. Run its tests before you rely on it.")
endif()

foreach(feature MPI P4EST LAPACK)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} was built without DEAL_II_WITH_${feature}. "
                        "Build it with that option, or set DEAL_II_DIR to another one.")
  endif()
endforeach()

# deal.II passes on the linker that it was built with, whether this machine has it or not.
if(DEAL_II_LINKER_FLAGS MATCHES "-fuse-ld=([a-z]+)")
  set(linker ${CMAKE_MATCH_1})
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -fuse-ld=${linker} -Wl,--version
    RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  string(COMPARE EQUAL "${status}" 0 has_linker)
  if(DG_DISSIPATION_APPLICATIONS OR DG_DISSIPATION_TESTS)
    dg_dissipation_require(has_linker "The linker ${linker}, which deal.II asks for," ${linker}
      "add its folder to PATH")
  endif()
endif()

# The pressure multigrid of the flow solver needs Epetra, which Trilinos may lack from deal.II 9.8 on.
set(has_epetra OFF)
if(DEAL_II_WITH_TRILINOS AND (DEAL_II_VERSION VERSION_LESS 9.8 OR DEAL_II_TRILINOS_WITH_EPETRA))
  set(has_epetra ON)
endif()
set(with_flow_solver OFF)
if(DG_DISSIPATION_APPLICATIONS OR (DG_DISSIPATION_TESTS AND has_epetra))
  set(with_flow_solver ON)
  include(${CMAKE_CURRENT_LIST_DIR}/solver_dependencies.cmake)
endif()

if(DG_DISSIPATION_TESTS)
  find_package(GTest QUIET)
  dg_dissipation_require(GTest_FOUND GoogleTest libgtest-dev "set DG_DISSIPATION_TESTS to OFF")
endif()

if(is_top_level AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  find_program(CCACHE_PROGRAM ccache)
  if(CCACHE_PROGRAM)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE_PROGRAM})
  endif()
endif()
