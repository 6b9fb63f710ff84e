# The kernels are only fast with their lines unrolled and inlined.
add_library(dg_dissipation_box_kernels STATIC)
dg_dissipation_setup_target(dg_dissipation_box_kernels)
dg_dissipation_use_wide_vectors(dg_dissipation_box_kernels)
foreach(group 2d 3d_dg 3d_hdg)
  dg_dissipation_add_sources(dg_dissipation_box_kernels ${group} kernels/kernels_${group}.cc)
endforeach()
target_compile_options(dg_dissipation_box_kernels PRIVATE
  $<$<NOT:$<CONFIG:Debug>>:-ffp-contract=fast -fno-stack-protector>)
target_link_libraries(dg_dissipation_flow dg_dissipation_box_kernels)

dg_dissipation_add_sources(dg_dissipation_flow box
  box_boundary.cc
  box_cells.cc
  box_operator.cc
  box_results.cc
  box_system.cc
  cells/batch_geometry.cc
  cells/batch_tensor.cc
  cells/cell_transfer.cc
  cells/modal_basis.cc
  cells/small_matrix.cc
  cells/symbols.cc
  direct/axis_waves.cc
  direct/dense_axis.cc
  direct/direct_projection.cc
  direct/graded_face_solver.cc
  direct/viscous_inverse.cc
  direct/wave_transform.cc
  direct/wave_transform_setup.cc
  kernels/boundary_kernel.cc
  kernels/kernels.cc
  kernels/model_sweep.cc
  kernels/split_kernel.cc
  kernels/trace_cache.cc
  simd/exchange.cc)
