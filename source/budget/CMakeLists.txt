dg_dissipation_add_sources(dg_dissipation terms
  energy_budget.cc
  host_box.cc
  host_fields.cc
  host_losses.cc
  host_pressure.cc
  own_terms.cc)
dg_dissipation_add_sources(dg_dissipation budget
  batch_means.cc
  budget_columns.cc
  budget_record.cc
  fourier_axis.cc
  grid_lines.cc
  host_record.cc
  lattice.cc
  loss_form.cc
  mapped_lattice.cc
  profile_grid.cc
  result_folder.cc
  spectral_budget.cc
  statistics.cc
  summary.cc
  verdict.cc
  walls.cc)
