target_sources(io_tests PRIVATE lock_file_test.cc)

add_unit_tests(io_tests Locks)
