#ifndef dg_dissipation_viscous_face_terms_h
#define dg_dissipation_viscous_face_terms_h

#include "base/evaluator.h"
#include "viscous/nodal_form.h"
#include "viscous/numerical_trace.h"

namespace DGDissipation::internal
{
  /// Evaluates a field and its numerical trace on a batch of inner or boundary faces.
  template <int dim, int n_components>
  class FaceTerms
  {
  public:
    using Value = typename FaceEvaluator<dim, n_components>::Value;

    /// Collective if the Dirichlet values are asked for.
    FaceTerms(const NodalForm<dim> &form, bool with_dirichlet_values);

    void
    reinit(unsigned int batch);

    /// Reads the values of the cells on both sides.
    void
    read_dof_values(const NodalVector &u);

    /// Sets #defects and #derivatives. A @p trace, by side and point, overrides the scheme's.
    void
    evaluate(const dealii::Tensor<1, dim, Simd> *trace = nullptr);

    /// The integral of tau |u - u^|^2 on one side.
    Simd
    penalty_term(unsigned int side) const;

    /// The integral of -2 (grad u n).(u - u^) on one side, which cancels for NIP.
    Simd
    consistency_term(unsigned int side) const;

    /// Adds @p factor times the face terms of a_h(u, .) to @p dst.
    void
    integrate_scatter(double factor, NodalVector &dst);

    /// The interior and the exterior side.
    std::array<FaceEvaluator<dim, n_components>, 2> evaluators;

    unsigned int n_sides = 0;

    /// u - u^, by side and quadrature point.
    std::array<dealii::AlignedVector<Value>, 2> defects;

  private:
    Value
    dirichlet_value(unsigned int q) const;

    const NodalForm<dim> &form;

    /// Empty for zero data.
    dealii::AlignedVector<dealii::Tensor<1, dim, Simd>> dirichlet_values;

    /// grad u n with each side's own outward normal.
    std::array<dealii::AlignedVector<Value>, 2> derivatives;

    unsigned int batch    = 0;
    BoundaryType boundary = BoundaryType::neumann;
  };
} // namespace DGDissipation::internal

#endif
