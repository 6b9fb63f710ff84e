dg_dissipation_add_sources(dg_dissipation base
  broken_space.cc
  evaluator.cc
  fast_diagonalization.cc
  piola_map.cc)
dg_dissipation_add_sources(dg_dissipation interface ghosted_field.cc velocity_element.cc)
target_sources(dg_dissipation PRIVATE simd_instantiations.cc simd_kernels.cc tensor_product.cc)

# This file only sets MatrixFree up. Optimizing it fully costs more than it ever saves.
if(NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
  set_source_files_properties(simd_instantiations.cc TARGET_DIRECTORY dg_dissipation
    PROPERTIES COMPILE_OPTIONS -O1)
endif()
