#ifndef dg_dissipation_viscous_cell_preconditioner_h
#define dg_dissipation_viscous_cell_preconditioner_h

#include <deal.II/base/aligned_vector.h>
#include <deal.II/base/tensor.h>

#include <dg_dissipation/viscous/stress.h>

#include "base/evaluator.h"
#include "base/fast_diagonalization.h"

namespace DGDissipation::internal
{
  /// What CellProblem needs to know about each cell to precondition its matrices, at nu = 1.
  template <int dim>
  class CellPreconditioner
  {
  public:
    /// Other stresses than the gradient need the quadrature points of the @p space.
    CellPreconditioner(const BrokenSpace<dim> &space, Stress stress);

    const FastDiagonalization diagonalization;

    /**
     * weights[batch][c][d] is the mean factor of the square of the derivative of unit-cell
     * component c along axis d in (C grad u, grad u)_K. For the gradient on a brick there are no
     * other terms.
     */
    dealii::AlignedVector<dealii::Tensor<2, dim, Simd>> weights;

    /**
     * The fields that the stress ignores, projected into the space: #n_modes for each batch. The
     * diagonalization misses them. On a curved cell the space may not hold such a field, and what
     * comes closest is a soft mode with little energy. The soft modes are orthonormal in
     * (C grad u, grad v)_K, and the others, which #is_null marks with a one, as arrays.
     */
    dealii::AlignedVector<Simd> modes;
    dealii::AlignedVector<Simd> is_null;
    std::size_t                 n_modes = 0;

  private:
    /// Returns the integral of the squared field over h^2.
    Simd
    project_null_field(const BrokenSpace<dim> &space,
                       CellEvaluator<dim>     &cell,
                       unsigned int            batch,
                       unsigned int            number,
                       Simd                   *mode) const;

    void
    find_modes(const BrokenSpace<dim> &space, unsigned int first_field);

    const Stress stress;
  };
} // namespace DGDissipation::internal

#endif
