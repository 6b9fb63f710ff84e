# Gives the targets of this project deal.II, the private headers and the compiler flags. None of the
# flags reach a program that links such a target.
#
# deal.II links with the plain signature of target_link_libraries(), so callers must use it too.

# dg_dissipation_setup_target(<target>)
function(dg_dissipation_setup_target target)
  if(CMAKE_BUILD_TYPE STREQUAL "Debug")
    deal_ii_setup_target(${target} DEBUG)
  else()
    deal_ii_setup_target(${target} RELEASE)
    # deal.II's unrolling and debug symbols cost much compile time and gain nothing here.
    get_target_property(options ${target} COMPILE_OPTIONS)
    string(REGEX REPLACE ";-funroll-(all-)?loops" "" options "${options}")
    set_target_properties(${target} PROPERTIES COMPILE_OPTIONS "${options}")
    if(NOT CMAKE_BUILD_TYPE STREQUAL "RelWithDebInfo")
      target_compile_options(${target} PRIVATE -g0)
    endif()
  endif()
  set_target_properties(${target} PROPERTIES
    INTERFACE_COMPILE_OPTIONS ""
    INTERFACE_COMPILE_DEFINITIONS ""
    UNITY_BUILD ${DG_DISSIPATION_UNITY_BUILD}
    UNITY_BUILD_BATCH_SIZE 0
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} PRIVATE
    ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/source)

  # GCC 12 takes the undefined lanes in its own AVX-512 intrinsics for a fault.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12[.]" AND
     DEAL_II_CXX_FLAGS MATCHES "-m(arch|avx512)")
    target_compile_options(${target} PRIVATE -Wno-uninitialized -Wno-maybe-uninitialized)
  endif()
  if(DG_DISSIPATION_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
endfunction()

# dg_dissipation_add_sources(<target> <group> <source>...)
#
# Reading deal.II's headers takes longer than compiling most of our files, so a target is compiled
# as one file. A large target is cut into groups with this function, and is one file per group.
# CMAKE_UNITY_BUILD overrides the groups, for scripts/lint.
function(dg_dissipation_add_sources target group)
  target_sources(${target} PRIVATE ${ARGN})
  if(NOT CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  endif()
  set_source_files_properties(${ARGN} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
endfunction()
