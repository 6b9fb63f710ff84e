#ifndef dg_dissipation_flow_box_direct_graded_face_solver_h
#define dg_dissipation_flow_box_direct_graded_face_solver_h

#include <optional>

#include "flow/box/direct/dense_axis.h"
#include "flow/box/direct/wave_transform.h"

namespace DGDissipation::internal::box
{
  /**
   * The second step of DirectProjection on a graded box. It is Kernels::solve_for_faces() for a
   * whole column, with dense matrices in place of the symbol on each graded axis.
   */
  class GradedFaceSolver
  {
  public:
    GradedFaceSolver(const BoxGrid &grid, const KernelData &data, const WaveTransform &transform);

    void
    solve(const std::array<const Pack *, 3> &symbols, Pack *column);

  private:
    struct Operators;

    Operators
    operators_on(int axis, const Pack *symbol) const;

    const CellLayout layout;

    /// By axis.
    std::array<std::optional<DenseProjectionAxis>, 3> dense;
    std::array<WaveTransform::Field, 3>               fields{};
    std::array<BatchTensor, 3>                        faces;

    BatchTensor pressure, part;
  };
} // namespace DGDissipation::internal::box

#endif
