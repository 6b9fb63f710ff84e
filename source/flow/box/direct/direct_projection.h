#ifndef dg_dissipation_flow_box_direct_direct_projection_h
#define dg_dissipation_flow_box_direct_direct_projection_h

#include <functional>

#include "flow/box/direct/graded_face_solver.h"
#include "flow/box/kernels/kernels.h"

namespace DGDissipation::internal::box
{
  /**
   * The L2 projection onto the divergence-free fields of a box, without iteration.
   *
   * Let D be the divergence on a cell, J the jump of the normal component on the faces and Q^T the
   * mean of the pressure there. The projection of f is u = f - D^T p + J^T lambda, where
   *   hdiv-hdg:  D u = 0,    J u = 0;
   *   dg:        D u = Q j,  J u = j,  lambda = Q^T p.
   * With the face unknowns x = (lambda) or (lambda, j), and U = (D J^T) or (D J^T, -Q), both read
   *   D D^T p = D f + U x,   x = G (U^T p - (J f, 0)).
   * On a boundary J u is u.n - g.n, and an outflow has x = 0.
   *
   * D D^T is diagonal in ModalBasis. So the first step solves each cell with x = 0, and leaves a
   * residual r on the faces. The second finds x from r in waves, where G is a number or a 2 x 2
   * matrix, and D D^T - U G U^T a Kronecker sum that small eigenvectors diagonalize. The third
   * solves each cell with x. Only data on faces are transformed and sent. A graded axis has no
   * waves, and is diagonalized as a whole.
   */
  class DirectProjection
  {
  public:
    DirectProjection(const BoxGrid     &grid,
                     const BoxGeometry &geometry,
                     const KernelData  &data,
                     const Kernels     &kernels);

    using Visitor = std::function<void(std::size_t batch)>;

    /**
     * Projects @p field in two sweeps, with which other work can be fused: the first calls
     * @p prepare before it reads a batch, the second calls @p finish when a batch is final. Each
     * may be empty.
     */
    void
    apply(Pack *field, const Visitor &prepare = {}, const Visitor &finish = {});

    /// The same onto the fields with these modes of u.n on the boundary.
    void
    apply(Pack *field, const SideValues &inflow);

    /**
     * Projects @p field as if its divergence had @p p added, and replaces that by the multiplier p.
     * So a field of zeros solves a Poisson problem. @p p has the pressure modes of each batch.
     */
    void
    solve(Pack *field, Pack *p);

  private:
    void
    run(Pack             *field,
        Pack             *p,
        const Visitor    &prepare,
        const Visitor    &finish,
        const SideValues &inflow = {});

    const BoxGrid     &grid;
    const BoxGeometry &geometry;
    const CellLayout   layout;
    const Kernels     &kernels;
    WaveTransform      transform;
    std::vector<Pack>  pressure, faces;

    std::optional<GradedFaceSolver> graded;
  };
} // namespace DGDissipation::internal::box

#endif
