# Defines DGDissipation::deal_ii, through which a program that links this module gets deal.II.
#
# The debug and the release library of deal.II must never meet in one program, so the module does
# not pass on the one it was built with. A program that has called deal_ii_setup_target() keeps its
# choice and its flags. Any other gets the library that suits its build type, and what it takes to
# read deal.II's headers.

function(dg_dissipation_define_deal_ii_interface)
  if(TARGET DGDissipation::deal_ii)
    return()
  endif()
  include(${DEAL_II_TARGET_CONFIG})
  add_library(DGDissipation::deal_ii INTERFACE IMPORTED GLOBAL)

  list(GET DEAL_II_BUILD_TYPES 0 DEBUG_flavor)
  list(GET DEAL_II_BUILD_TYPES -1 RELEASE_flavor)
  foreach(build DEBUG RELEASE)
    set(${build}_library ${DEAL_II_TARGET_${${build}_flavor}})
    set(${build}_definitions ${DEAL_II_USER_DEFINITIONS_${${build}_flavor}})
    set(has_${build} "$<IN_LIST:${${build}_library},$<TARGET_PROPERTY:LINK_LIBRARIES>>")
  endforeach()
  set(is_bare "$<NOT:$<OR:${has_DEBUG},${has_RELEASE}>>")
  set(is_debug "$<OR:${has_DEBUG},$<AND:${is_bare},$<CONFIG:Debug>>>")

  # The instruction set and the threading model are part of deal.II's binary interface.
  separate_arguments(flags UNIX_COMMAND "${DEAL_II_CXX_FLAGS}")
  list(FILTER flags INCLUDE REGEX "^-(m|pthread|fopenmp)")

  target_link_libraries(DGDissipation::deal_ii INTERFACE
    "$<IF:${is_debug},${DEBUG_library},${RELEASE_library}>")
  target_include_directories(DGDissipation::deal_ii INTERFACE
    "$<${is_bare}:${DEAL_II_INCLUDE_DIRS}>")
  target_compile_options(DGDissipation::deal_ii INTERFACE
    "$<$<AND:${is_bare},$<COMPILE_LANGUAGE:CXX>>:${flags}>")
  target_compile_definitions(DGDissipation::deal_ii INTERFACE
    "$<${is_bare}:${DEAL_II_USER_DEFINITIONS}>"
    "$<${is_bare}:$<IF:${is_debug},${DEBUG_definitions},${RELEASE_definitions}>>")
endfunction()

dg_dissipation_define_deal_ii_interface()
