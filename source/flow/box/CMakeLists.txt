# The kernels are only fast with their lines unrolled and inlined.
add_library(dg_dissipation_box_kernels STATIC)
dg_dissipation_setup_target(dg_dissipation_box_kernels)
dg_dissipation_use_wide_vectors(dg_dissipation_box_kernels)
foreach(group 2d 3d_dg 3d_hdg)
  dg_dissipation_add_sources(dg_dissipation_box_kernels ${group} kernels_${group}.cc)
endforeach()
target_compile_options(dg_dissipation_box_kernels PRIVATE
  $<$<NOT:$<CONFIG:Debug>>:-ffp-contract=fast -fno-stack-protector>)
target_link_libraries(dg_dissipation_flow dg_dissipation_box_kernels)

dg_dissipation_add_sources(dg_dissipation_flow box
  axis_waves.cc
  batch_geometry.cc
  batch_tensor.cc
  box_cells.cc
  box_operator.cc
  box_system.cc
  cell_transfer.cc
  dense_axis.cc
  exchange.cc
  graded_face_solver.cc
  kernels.cc
  modal_basis.cc
  model_term.cc
  projection.cc
  small_matrix.cc
  split_kernel.cc
  trace_cache.cc
  viscous_inverse.cc
  wave_transform.cc
  wave_transform_setup.cc)
