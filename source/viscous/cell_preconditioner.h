#ifndef dg_dissipation_viscous_cell_preconditioner_h
#define dg_dissipation_viscous_cell_preconditioner_h

#include <deal.II/base/aligned_vector.h>
#include <deal.II/base/tensor.h>

#include <dg_dissipation/viscous/stress.h>

#include <vector>

#include "base/evaluator.h"
#include "base/fast_diagonalization.h"
#include "viscous/brick_inverses.h"
#include "viscous/cell_factors.h"
#include "viscous/material.h"
#include "viscous/soft_modes.h"

namespace DGDissipation::internal
{
  /// What CellProblem needs to know about each cell to precondition its matrices, at nu = 1.
  template <int dim>
  class CellPreconditioner
  {
  public:
    /**
     * Other stresses than the gradient need the quadrature points of the @p space. For many solves
     * with the gradient lifting, pass their @p material: that inverts the matrices where it pays.
     */
    CellPreconditioner(const BrokenSpace<dim> &space,
                       Stress                  stress,
                       const Material         *material = nullptr);

    const FastDiagonalization diagonalization;

    /**
     * weights[batch][c][d] is the mean factor of the square of the derivative of unit-cell
     * component c along axis d in (C grad u, grad u)_K. For the gradient on a brick there are no
     * other terms.
     */
    dealii::AlignedVector<dealii::Tensor<2, dim, Simd>> weights;

    /// By batch. Equal bricks share them.
    std::vector<std::shared_ptr<const SoftModes<Simd>>> soft_modes;

    const CellFactors<dim>   factors;
    const BrickInverses<dim> bricks;

  private:
    /// Returns the integral of the squared field over h^2.
    Simd
    project_null_field(const BrokenSpace<dim> &space,
                       CellEvaluator<dim>     &cell,
                       unsigned int            batch,
                       unsigned int            number,
                       Simd                   *mode) const;

    void
    find_modes(const BrokenSpace<dim> &space);

    const Stress stress;
  };
} // namespace DGDissipation::internal

#endif
