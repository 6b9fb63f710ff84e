target_sources(io_tests PRIVATE spectrum_test.cc)

add_unit_tests(io_tests Spectra RANKS 1 2 3)
