cmake_minimum_required(VERSION 3.18)

project(DGDissipation
  VERSION 0.1.0
  DESCRIPTION "Physical and numerical viscous dissipation of DG methods, for deal.II"
  LANGUAGES C CXX)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)

option(DG_DISSIPATION_NATIVE "Give the flow solver the widest SIMD vectors of this machine" ON)
option(DG_DISSIPATION_APPLICATIONS "Build the flow solver and the applications" ${is_top_level})
option(DG_DISSIPATION_TESTS "Build the tests" ${is_top_level})
option(DG_DISSIPATION_UNITY_BUILD "Compile sources in groups, which halves a first build" ON)
option(DG_DISSIPATION_WERROR "Treat compiler warnings as errors" OFF)

if(is_top_level AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/deal_ii_interface.cmake)
include(cmake/setup_target.cmake)
include(cmake/instructions.cmake)

add_subdirectory(source)
include(cmake/package.cmake)

if(DG_DISSIPATION_APPLICATIONS OR is_top_level)
  add_subdirectory(applications)
endif()

if(DG_DISSIPATION_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
