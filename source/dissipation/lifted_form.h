#ifndef dg_dissipation_dissipation_lifted_form_h
#define dg_dissipation_dissipation_lifted_form_h

#include <functional>
#include <vector>

#include "viscous/cell_problem.h"
#include "viscous/face_terms.h"
#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
  /**
   * The forms sum_K (nu C T(sigma(u)), sigma(v))_K, where sigma = grad u - L is the lifted flux of
   * a viscous form, nu C is its Material, and T acts point by point. Functions are collective.
   */
  template <int dim>
  class LiftedForm
  {
  public:
    using Tensors = dealii::AlignedVector<dealii::Tensor<2, dim, Simd>>;

    /// Gets sigma in the quadrature points of a batch of cells.
    using Visitor =
      std::function<void(unsigned int batch, const CellEvaluator<dim> &cell, Tensors &sigma)>;

    /// Gets the terms of each batch of boundary faces, whose traction is that of T.
    using BoundaryVisitor = std::function<void(unsigned int batch, const FaceTerms<dim, dim> &)>;

    /// The scheme must not have a lifting of its own.
    LiftedForm(const NodalForm<dim> &form, LiftingSpace lifting);

    /// With the Dirichlet data of the form.
    void
    for_each_flux(const NodalVector &u, const Visitor &visitor) const;

    /**
     * dst += the form, where @p stress replaces sigma by T(sigma). Without @p on_boundary, the
     * Dirichlet data are zero.
     */
    void
    apply_add(NodalVector           &dst,
              const NodalVector     &u,
              const Visitor         &stress,
              const BoundaryVisitor &on_boundary = {}) const;

  private:
    using Problem = CellProblem<dim, dim>;

    void
    integrate_loads(const NodalVector &u, bool with_data) const;

    /// Calls @p function with sigma in the tensors of the problem. It returns whether it succeeded.
    void
    lift(const NodalVector                                  &u,
         bool                                                with_data,
         const std::function<bool(unsigned int, Problem &)> &function) const;

    const NodalForm<dim>         &form;
    const LiftingSpace            lifting;
    const bool                    has_lifting;
    const CellPreconditioner<dim> preconditioner;

    /// The loads of the liftings, and then the projection of T into the lifting space.
    mutable std::vector<NodalVector> fields;
  };

  /**
   * Collective. dst += (T, sigma(.)) for LDG, where the @p columns of T lie in Q_p. That is
   * (T, grad v)_K - (T n, v - v^) on the faces of each cell.
   */
  template <int dim>
  void
  test_with_own_flux(const NodalForm<dim>           &form,
                     const std::vector<NodalVector> &columns,
                     NodalVector                    &dst);
} // namespace DGDissipation::internal

#endif
