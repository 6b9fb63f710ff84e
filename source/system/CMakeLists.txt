target_sources(dg_dissipation_io PRIVATE failure.cc memory.cc shared_file.cc stop_request.cc)
