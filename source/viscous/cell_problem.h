#ifndef dg_dissipation_viscous_cell_problem_h
#define dg_dissipation_viscous_cell_problem_h

#include <dg_dissipation/dissipation/lifting_space.h>

#include "base/errors.h"
#include "base/evaluator.h"
#include "viscous/cell_preconditioner.h"

namespace DGDissipation::internal
{
  /// The number of nodal fields that describe a tensor of the lifting space.
  inline unsigned int
  n_lifting_fields(const LiftingSpace lifting, const unsigned int dim)
  {
    return lifting == LiftingSpace::gradient ? 1 : dim;
  }

  /// Throws InputError unless the lifting space contains the gradients of the @p space.
  template <int dim>
  void
  check_lifting(const BrokenSpace<dim> &space, const LiftingSpace lifting)
  {
    if (lifting == LiftingSpace::tensor_product && space.local_space.raviart_thomas &&
        !space.is_affine())
      throw InputError("The tensor-product lifting is not defined for Raviart-Thomas elements on "
                       "cells that are not parallelepipeds, where it misses a part of the velocity "
                       "gradient. Use the gradient lifting.");
  }

  /**
   * The Gram matrix (T(x), T(y))_K of a lifting space on one batch of cells.
   *
   * For LiftingSpace::gradient, x is a field and T(x) its gradient. For
   * LiftingSpace::tensor_product, x consists of dim fields and T(x) = sum_d x_d (x) grad xi_d with
   * the unit-cell coordinates xi, so that x_d takes the place of the derivative along axis d.
   */
  template <int dim, int n_components>
  class CellProblem
  {
  public:
    using Gradient = typename CellEvaluator<dim, n_components>::Gradient;

    CellProblem(const BrokenSpace<dim>        &space,
                const CellPreconditioner<dim> &preconditioner,
                LiftingSpace                   lifting);

    void
    reinit(unsigned int batch);

    /// Copies this batch's x out of one nodal vector per field.
    void
    read(const std::vector<NodalVector> &fields, Simd *x);

    void
    write(const Simd *x, std::vector<NodalVector> &fields);

    /// Sets #tensors to T(x).
    void
    evaluate(const Simd *x);

    void
    vmult(Simd *dst, const Simd *src);

    /// Maps into the local space, and is the exact inverse there on a Cartesian cell.
    void
    precondition(Simd *dst, const Simd *src) const;

    /**
     * Finds x for the right-hand side in @p residual, which is overwritten by what is left of it
     * unless is_direct(). The @p tolerance is relative, in the energy norm. Returns whether it
     * was met.
     */
    bool
    solve(Simd *x, Simd *residual, double tolerance);

    /// (T(x), T(x))_K for the x that solve() would find, if is_direct().
    Simd
    squared_norm_of_solution(const Simd *load);

    /// Whether the batch needs no iteration.
    bool
    is_direct() const;

    CellEvaluator<dim, n_components> cell;

    /// The number of fields in x, and the number of its entries.
    const unsigned int n_fields;
    const std::size_t  size;

    /// One per quadrature point.
    dealii::AlignedVector<Gradient> tensors;

  private:
    /**
     * The squared error that solve() cannot get below. A load is tested with all of Q_p, and its
     * part in the lifting space may be round-off alone, as for RT_[0] on a nearly rectangular cell.
     */
    Simd
    round_off(const Simd *load) const;

    const BrokenSpace<dim>        &space;
    const CellPreconditioner<dim> &preconditioner;
    const LiftingSpace             lifting;

    unsigned int                batch = dealii::numbers::invalid_unsigned_int;
    dealii::AlignedVector<Simd> diagonal;
    dealii::AlignedVector<Simd> direction;
    dealii::AlignedVector<Simd> work;
  };
} // namespace DGDissipation::internal

#endif
