#ifndef dg_dissipation_viscous_cell_preconditioner_h
#define dg_dissipation_viscous_cell_preconditioner_h

#include <deal.II/base/aligned_vector.h>
#include <deal.II/base/tensor.h>

#include "base/fast_diagonalization.h"

namespace DGDissipation::internal
{
  /// What CellProblem needs to know about each cell to precondition its matrices.
  template <int dim>
  class CellPreconditioner
  {
  public:
    explicit CellPreconditioner(const BrokenSpace<dim> &space);

    const FastDiagonalization diagonalization;

    /**
     * weights[batch][c][d] is the mean factor of the square of the derivative of unit-cell
     * component c along axis d in (grad u, grad u)_K. On a brick there are no other terms.
     */
    dealii::AlignedVector<dealii::Tensor<2, dim, Simd>> weights;

    /**
     * On a curved cell the Piola map does not take constants to constants. The fields that come
     * closest to a constant have little energy, but belong to the space, and the diagonalization
     * misses them. These are dim of them for each batch, orthonormal in (grad u, grad v)_K. One
     * that is constant up to round-off is set to zero. Empty without a varying Piola map.
     */
    dealii::AlignedVector<Simd> soft_modes;

  private:
    void
    find_soft_modes(const BrokenSpace<dim> &space);
  };
} // namespace DGDissipation::internal

#endif
