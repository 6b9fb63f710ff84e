add_executable(minimal_penalty minimal_penalty.cc)
dg_dissipation_setup_target(minimal_penalty)
set_target_properties(minimal_penalty PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
# scripts/run builds only the solver, and an install may follow it.
install(TARGETS minimal_penalty OPTIONAL)
