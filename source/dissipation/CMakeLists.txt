dg_dissipation_add_sources(dg_dissipation split
  conserved_fields.cc
  lifted_form.cc
  nodal_back_end.cc
  nodal_postprocessor.cc
  split_sums.cc)
dg_dissipation_add_sources(dg_dissipation plain
  back_end.cc
  form_check.cc
  minimal_penalty.cc
  plain/face_pieces.cc
  plain/plain_back_end.cc
  plain/plain_mesh.cc
  plain/plain_problem.cc
  postprocessor.cc)
