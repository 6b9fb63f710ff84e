# The formats of taylor_green: parameters, fields and checkpoints. system/ and run/ join this target.

add_library(dg_dissipation_io STATIC
  input/boundary_entries.cc
  input/encoding.cc
  input/entry_names.cc
  input/entry_readers.cc
  input/expression.cc
  input/grid_file.cc
  input/number_table.cc
  input/parameter_entries.cc
  input/parameters.cc
  input/prm_syntax.cc
  input/run_length.cc
  input/spectrum_table.cc
  input/start_entries.cc
  input/values.cc
  output/checkpoint.cc
  output/checkpoint_header.cc
  output/field_output.cc
  output/output_directory.cc
  output/time_series.cc)
dg_dissipation_setup_target(dg_dissipation_io)
target_include_directories(dg_dissipation_io SYSTEM PRIVATE ${FFTW_MPI_INCLUDE_DIR})
target_link_libraries(dg_dissipation_io
  dg_dissipation dg_dissipation_grid ${FFTW_MPI_LIBRARY} ${FFTW_LIBRARY} ZLIB::ZLIB Iconv::Iconv)
