set(check_package ${CMAKE_CURRENT_SOURCE_DIR}/check_package.sh)
add_test(NAME Package.install COMMAND ${check_package} install ${PROJECT_BINARY_DIR} Release Debug)
set_mpi_test_properties(Package.install 1)
set_tests_properties(Package.install PROPERTIES COST 1000) # The longest test starts first.

# These compile for minutes, so they run only with ctest -C Long.
foreach(route cpack fetch)
  add_test(NAME Package.${route} CONFIGURATIONS Long
    COMMAND ${check_package} ${route} ${PROJECT_BINARY_DIR} Release Debug)
  set_mpi_test_properties(Package.${route} 1)
  set_tests_properties(Package.${route} PROPERTIES TIMEOUT 3600)
endforeach()

if(TARGET reference)
  add_test(NAME Package.reference
    COMMAND ${CMAKE_COMMAND} -E chdir ${PROJECT_SOURCE_DIR}
            $<TARGET_FILE:Doxygen::doxygen> ${PROJECT_BINARY_DIR}/Doxyfile.reference)
endif()

# Never built here. This shows the sources to clang-tidy and to editors.
foreach(source applications/adaptive_sip/adaptive_sip tests/package/bare_program/bare_program)
  get_filename_component(name ${source} NAME)
  add_executable(${name} EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/${source}.cc)
  dg_dissipation_setup_target(${name})
  target_link_libraries(${name} dg_dissipation)
endforeach()
