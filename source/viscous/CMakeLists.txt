target_sources(dg_dissipation PRIVATE
  cell_preconditioner.cc
  cell_problem.cc
  face_penalties.cc
  face_terms.cc
  nodal_form.cc
  trace_constants.cc)
