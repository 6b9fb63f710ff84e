# Parameters, result files and checkpoints of taylor_green.

find_package(Threads REQUIRED)

add_library(dg_dissipation_io STATIC
  cell_values.cc
  input/encoding.cc
  input/entry_names.cc
  input/entry_readers.cc
  input/expression.cc
  input/initial_velocity.cc
  input/parameter_entries.cc
  input/parameters.cc
  input/prm_syntax.cc
  input/run_length.cc
  input/values.cc
  output/checkpoint.cc
  output/checkpoint_header.cc
  output/field_output.cc
  output/fourier_axis.cc
  output/output_directory.cc
  output/provenance.cc
  output/resume.cc
  output/schedule.cc
  output/spectral_budget.cc
  output/spectrum.cc
  output/stored_velocity.cc
  output/time_series.cc
  output/uniform_samples.cc
  output/verdict.cc
  statistics/batch_means.cc
  statistics/profile_grid.cc
  statistics/statistics.cc
  system/collective.cc
  system/failure.cc
  system/file.cc
  system/lock_file.cc
  system/memory.cc
  system/shared_file.cc
  system/stop_request.cc
  text.cc)
dg_dissipation_setup_target(dg_dissipation_io)
target_include_directories(dg_dissipation_io SYSTEM PRIVATE ${FFTW_MPI_INCLUDE_DIR})
target_link_libraries(dg_dissipation_io
  dg_dissipation_grid ${FFTW_MPI_LIBRARY} ${FFTW_LIBRARY} ZLIB::ZLIB Iconv::Iconv Threads::Threads)
