add_executable(taylor_green command_line.cc console.cc main.cc recorder.cc simulation.cc start.cc summary.cc)
dg_dissipation_setup_target(taylor_green)
target_compile_definitions(taylor_green PRIVATE DG_DISSIPATION_VERSION="${PROJECT_VERSION}")
target_link_libraries(taylor_green dg_dissipation_io dg_dissipation_flow)

# A deal.II outside the system's folders must be found after installation, too.
set_target_properties(taylor_green PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS taylor_green)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/prm DESTINATION ${CMAKE_INSTALL_DATADIR}/${PROJECT_NAME})
