# adaptive_sip is a project of its own.
add_subdirectory(benchmark)
add_subdirectory(minimal_penalty)
add_subdirectory(taylor_green)
