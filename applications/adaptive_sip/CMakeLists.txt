# A project of its own. Copy this folder anywhere, and configure it in one of two ways:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=<where DGDissipation is installed>
#   cmake -S . -B build -DDG_DISSIPATION_GIT_URL=<repository> [-DDG_DISSIPATION_GIT_TAG=<commit>]

cmake_minimum_required(VERSION 3.18)
project(adaptive_sip LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

# What any deal.II program has.
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
add_executable(adaptive_sip adaptive_sip.cc)
deal_ii_setup_target(adaptive_sip)

# What the split adds.
if(DG_DISSIPATION_GIT_URL)
  set(DG_DISSIPATION_GIT_TAG main CACHE STRING "The branch, tag or commit to fetch")
  include(FetchContent)
  FetchContent_Declare(DGDissipation
    GIT_REPOSITORY ${DG_DISSIPATION_GIT_URL}
    GIT_TAG ${DG_DISSIPATION_GIT_TAG})
  FetchContent_MakeAvailable(DGDissipation)
else()
  find_package(DGDissipation 0.1 REQUIRED)
endif()
target_link_libraries(adaptive_sip DGDissipation::dg_dissipation)
