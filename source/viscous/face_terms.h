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

    /**
     * Sets #defects and #tractions for @p u, or without it for the values that the #evaluators
     * hold. A
     * @p trace, by side and point, overrides the scheme's.
     */
    void
    evaluate(const NodalVector *u, const dealii::Tensor<1, dim, Simd> *trace = nullptr);

    /**
     * In place of evaluate(), for a field without jumps whose C grad u n is @p normal_parts, with
     * the normal of the interior side. Then integrate_scatter() adds the adjoint of u -> u^ - u.
     */
    void
    assume_tractions(const std::array<dealii::AlignedVector<Value>, 2> &normal_parts);

    /// The integral of nu_F tau |u - u^|^2 on one side.
    Simd
    penalty_term(unsigned int side) const;

    /// The integral of -2 nu_F (C grad u n).(u - u^) on one side, which cancels for NIP.
    Simd
    consistency_term(unsigned int side) const;

    /// The integral of nu_F (C grad u n - tau (u - g)).g, which is zero on an inner face.
    Simd
    boundary_power() const;

    /// The integral of nu_F (tau (u - g) - C grad u n), likewise.
    Value
    boundary_force() const;

    /// Adds @p factor times the face terms of a_h(u, .) to @p dst.
    void
    integrate_scatter(double factor, NodalVector &dst);

    /// The interior and the exterior side.
    std::array<FaceEvaluator<dim, n_components>, 2> evaluators;

    std::array<ViscousFlux, 2> fluxes;

    unsigned int n_sides = 0;

    /// u - u^, by side and quadrature point.
    std::array<dealii::AlignedVector<Value>, 2> defects;

  private:
    Value
    dirichlet_value(unsigned int q) const;

    /// What tests v in one point of the boundary.
    Value
    boundary_flux(const ViscousFlux &flux, unsigned int q) const;

    /// In one point of an inner face.
    FaceFlux<Simd>
    face_flux(const ViscousFlux &plus, const ViscousFlux &minus, unsigned int q) const;

    /// In one point.
    Value
    normal_excess(const Value &v, unsigned int q) const;

    /// The components that have terms on an inner face.
    Value
    penalized_part(const Value &v, unsigned int q) const;

    const NodalForm<dim> &form;

    /// Empty for zero data.
    dealii::AlignedVector<dealii::Tensor<1, dim, Simd>> dirichlet_values;

    /// nu_F C grad u n with each side's own outward normal.
    std::array<dealii::AlignedVector<Value>, 2> tractions;

    unsigned int       batch = 0;
    BoundaryTrace<dim> boundary;

    /// Of this batch, if the viscosity is constant.
    FaceFlux<Simd> constant_flux = {};
  };
} // namespace DGDissipation::internal

#endif
