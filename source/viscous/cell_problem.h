#ifndef dg_dissipation_viscous_cell_problem_h
#define dg_dissipation_viscous_cell_problem_h

#include <dg_dissipation/dissipation/lifting_space.h>

#include "base/errors.h"
#include "base/evaluator.h"
#include "viscous/cell_preconditioner.h"
#include "viscous/cell_solver.h"
#include "viscous/form_checks.h"
#include "viscous/material.h"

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
  check_lifting(const BrokenSpace<dim> &space, const LiftingSpace lifting, const Stress stress)
  {
    check_lifting(lifting, stress);
    if (lifting == LiftingSpace::tensor_product && space.local_space.raviart_thomas &&
        !space.is_affine())
      throw InputError("The tensor-product lifting is not defined for Raviart-Thomas elements on "
                       "cells that are not parallelepipeds, where it misses a part of the velocity "
                       "gradient. Use the gradient lifting.");
  }

  /**
   * The Gram matrix (nu C T(x), T(y))_K of a lifting space on one batch of cells.
   *
   * For LiftingSpace::gradient, x is a field and T(x) its gradient. For
   * LiftingSpace::tensor_product, x consists of dim fields and T(x) = sum_d x_d (x) grad xi_d with
   * the unit-cell coordinates xi, so that x_d takes the place of the derivative along axis d.
   */
  template <int dim, int n_components>
  class CellProblem final : public CellSolver<Simd>
  {
  public:
    using Gradient = typename CellEvaluator<dim, n_components>::Gradient;

    CellProblem(const BrokenSpace<dim>        &space,
                const CellPreconditioner<dim> &preconditioner,
                const Material                &material,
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

    /// Sets @p dst to (nu C #tensors, T(.))_K.
    void
    integrate(Simd *dst);

    void
    vmult(Simd *dst, const Simd *src) override;

    bool
    is_direct() const override;

    Simd
    squared_norm_of_solution(const Simd *load, bool &converged) override;

    CellEvaluator<dim, n_components> cell;
    ViscousFlux                      flux;

    /// The number of fields in x.
    const unsigned int n_fields;

    /// One per quadrature point.
    dealii::AlignedVector<Gradient> tensors;

  private:
    void
    invert_principal_part(Simd *dst, const Simd *src) const override;

    const SoftModes<Simd> &
    soft_modes() const override;

    bool
    misses_soft_modes() const override;

    /// Whether the diagonalization is exact.
    bool
    is_plain_brick() const;

    const BrokenSpace<dim>        &space;
    const CellPreconditioner<dim> &preconditioner;
    const Material                &material;
    const LiftingSpace             lifting;

    unsigned int batch = dealii::numbers::invalid_unsigned_int;
  };
} // namespace DGDissipation::internal

#endif
