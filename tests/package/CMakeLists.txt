set(check_package
  ${CMAKE_COMMAND} -E env MPIEXEC=${DEAL_II_MPIEXEC} ${CMAKE_CURRENT_SOURCE_DIR}/check_package.sh)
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

# Instructions that deal.II or the user asks for are no fault of ours.
set(is_baseline OFF)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64" AND
   NOT " ${DEAL_II_CXX_FLAGS} ${CMAKE_CXX_FLAGS}" MATCHES " -m(arch|avx|fma|sse)")
  set(is_baseline ON)
endif()

if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  add_test(NAME Package.symbols
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check_symbols.sh $<TARGET_FILE:dg_dissipation>
            $<IF:$<BOOL:${is_baseline}>,scalar,wide>)
endif()

# ExaDG is a shared library, and so is a plugin of ASPECT. The program has nothing but its main().
add_library(shared_host SHARED shared_host.cc)
dg_dissipation_setup_target(shared_host)
target_link_libraries(shared_host dg_dissipation)
add_executable(shared_host_main shared_host_main.cc)
target_link_libraries(shared_host_main shared_host)
add_test(NAME Package.shared_library COMMAND shared_host_main)

add_test(NAME Package.wrong_deal_ii
  COMMAND ${CMAKE_COMMAND} -S ${PROJECT_SOURCE_DIR} -B wrong_deal_ii -DDEAL_II_DIR=${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(Package.wrong_deal_ii PROPERTIES PASS_REGULAR_EXPRESSION "holds[ \n]+no[ \n]+deal.II")

find_program(DG_DISSIPATION_QEMU qemu-x86_64)
if(is_baseline AND TARGET taylor_green)
  add_test(NAME Package.processor
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check_processor.sh $<TARGET_FILE:taylor_green>
            $<IF:$<BOOL:${wide_instructions}>,refuses,runs>)
  set_mpi_test_properties(Package.processor 1)
  set_tests_properties(Package.processor PROPERTIES DISABLED $<NOT:$<BOOL:${DG_DISSIPATION_QEMU}>>)
endif()

if(TARGET reference)
  add_test(NAME Package.reference
    COMMAND ${CMAKE_COMMAND} -E chdir ${PROJECT_SOURCE_DIR}
            $<TARGET_FILE:Doxygen::doxygen> ${PROJECT_BINARY_DIR}/Doxyfile.reference)
endif()

# Never built here. This shows the sources to clang-tidy and to editors.
foreach(source applications/adaptive_sip/adaptive_sip applications/energy_budget/energy_budget
    tests/package/bare_program/bare_program)
  get_filename_component(name ${source} NAME)
  add_executable(${name} EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/${source}.cc)
  dg_dissipation_setup_target(${name})
  target_link_libraries(${name} dg_dissipation)
endforeach()
