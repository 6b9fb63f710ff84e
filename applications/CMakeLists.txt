# The tutorials adaptive_sip and energy_budget are projects of their own.
add_subdirectory(benchmark)
if(DG_DISSIPATION_APPLICATIONS)
  add_subdirectory(minimal_penalty)
  add_subdirectory(taylor_green)
endif()
