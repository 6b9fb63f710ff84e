# Built on request only, also where the flow solver cannot be.
add_executable(library_benchmark EXCLUDE_FROM_ALL
  library_main.cc
  plain_cells.cc
  plain_laplacian.cc
  public_classes.cc)
dg_dissipation_setup_target(library_benchmark)
dg_dissipation_use_wide_vectors(library_benchmark)
target_link_libraries(library_benchmark dg_dissipation)

if(DG_DISSIPATION_APPLICATIONS)
  add_executable(benchmark
    curved_cells.cc
    machine_baselines.cc
    main.cc
    plain_laplacian.cc
    public_classes.cc)
  dg_dissipation_setup_target(benchmark)
  dg_dissipation_use_wide_vectors(benchmark)
  target_include_directories(benchmark SYSTEM PRIVATE ${FFTW_MPI_INCLUDE_DIR})
  target_link_libraries(benchmark dg_dissipation_flow ${FFTW_LIBRARY})
endif()
