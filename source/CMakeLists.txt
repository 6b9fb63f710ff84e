# The installed library: viscous operators, the postprocessor and the energy budget.
add_library(dg_dissipation STATIC)
add_library(DGDissipation::dg_dissipation ALIAS dg_dissipation)
dg_dissipation_setup_target(dg_dissipation)
target_include_directories(dg_dissipation PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# deal.II asks for -O2, which leaves the loops over components and axes at each point rolled up.
target_compile_options(dg_dissipation PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)

# A host may be a shared library.
set_target_properties(dg_dissipation PROPERTIES
  INTERFACE_LINK_LIBRARIES DGDissipation::deal_ii
  POSITION_INDEPENDENT_CODE ON)

# The archive holds copies of the inline functions and templates of deal.II that it uses. The linker
# would merge them with those of the user's program, which may be a Debug build: one side would lose
# its assertions, and the other fail them. So each object file keeps its copies to itself,
# and with an inline variable also the guard that says whether it has been initialized.
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  target_compile_options(dg_dissipation PRIVATE -fno-lto $<$<CXX_COMPILER_ID:GNU>:-fno-gnu-unique>)
  add_custom_command(TARGET dg_dissipation POST_BUILD VERBATIM
    COMMAND ${CMAKE_OBJCOPY} --remove-section=.group --wildcard
            --localize-symbol=_ZN6dealii* --localize-symbol=_ZNK6dealii*
            --localize-symbol=_ZTVN6dealii* --localize-symbol=_ZGVN6dealii*
            $<TARGET_FILE:dg_dissipation>)
endif()

foreach(folder base files viscous dissipation terms budget)
  add_subdirectory(${folder})
endforeach()

# The flow solver and its input and output. They serve the applications and are not installed.
if(with_flow_solver)
  foreach(folder grid flow io system run)
    add_subdirectory(${folder})
  endforeach()
endif()
