dg_dissipation_add_sources(dg_dissipation viscous
  brick_inverses.cc
  cell_factors.cc
  cell_preconditioner.cc
  cell_problem.cc
  dirichlet_values.cc
  face_penalties.cc
  face_terms.cc
  nodal_form.cc
  trace_constants.cc)
dg_dissipation_add_sources(dg_dissipation interface
  user_form.cc
  viscosity_sampler.cc
  viscous_operator.cc)
