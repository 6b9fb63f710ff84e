add_executable(benchmark machine_baselines.cc main.cc plain_laplacian.cc)
dg_dissipation_setup_target(benchmark)
target_include_directories(benchmark SYSTEM PRIVATE ${FFTW_MPI_INCLUDE_DIR})
target_link_libraries(benchmark dg_dissipation_flow ${FFTW_LIBRARY})
