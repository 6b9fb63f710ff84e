# A program that links the module and leaves everything about deal.II to it.
cmake_minimum_required(VERSION 3.18)
project(bare_program LANGUAGES CXX)

find_package(DGDissipation REQUIRED)
add_executable(bare_program bare_program.cc)
target_link_libraries(bare_program PRIVATE DGDissipation::dg_dissipation)
