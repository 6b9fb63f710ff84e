# A project of its own. Copy this folder anywhere, and configure it with
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=<where DGDissipation is installed>

cmake_minimum_required(VERSION 3.18)
project(energy_budget LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

# What any deal.II program has.
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
add_executable(energy_budget energy_budget.cc)
deal_ii_setup_target(energy_budget)

# What the budget adds.
find_package(DGDissipation 0.1 REQUIRED)
target_link_libraries(energy_budget DGDissipation::dg_dissipation)
