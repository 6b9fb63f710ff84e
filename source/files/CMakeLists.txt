dg_dissipation_add_sources(dg_dissipation files csv_table.cc file.cc json.cc lock_file.cc)
