target_sources(dg_dissipation PRIVATE
  nodal_postprocessor.cc)
