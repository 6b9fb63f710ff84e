#include "viscous/face_terms.h"

#include "viscous/dirichlet_values.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  template <int dim, int n_components>
  FaceTerms<dim, n_components>::FaceTerms(const NodalForm<dim> &form,
                                          const bool            with_dirichlet_values)
    : evaluators{{FaceEvaluator<dim, n_components>(form.space, 0, true),
                  FaceEvaluator<dim, n_components>(form.space, 0, false)}}
    , form(form)
  {
    if (with_dirichlet_values)
      dirichlet_values = form.given_values.empty() ?
                           evaluate_dirichlet_values(form.space, form.form) :
                           form.given_values;
    for (unsigned int side = 0; side < 2; ++side)
      {
        defects[side].resize(evaluators[0].n_q_points);
        tractions[side].resize(evaluators[0].n_q_points);
      }
  }

  template <int dim, int n_components>
  void
  FaceTerms<dim, n_components>::reinit(const unsigned int new_batch)
  {
    batch   = new_batch;
    n_sides = form.space.n_sides(batch);
    for (unsigned int side = 0; side < n_sides; ++side)
      {
        evaluators[side].reinit(batch);
        fluxes[side] = form.material.on_face(batch, side);
      }

    if (n_sides == 2)
      constant_flux = make_face_flux(form.traits, form.tau[batch][0], form.tau[batch][1]);
    else if (form.traits.trace != SchemeTraits::Trace::supplied)
      boundary = BoundaryTrace<dim>::of(
        form.form, form.space.matrix_free().get_boundary_id(batch), form.traits.is_hybrid());
  }

  template <int dim, int n_components>
  inline DEAL_II_ALWAYS_INLINE FaceFlux<Simd>
                               FaceTerms<dim, n_components>::face_flux(const ViscousFlux &plus,
                                          const ViscousFlux &minus,
                                          const unsigned int q) const
  {
    if (plus.viscosities == nullptr)
      return constant_flux;
    return make_face_flux(
      form.traits, plus.weigh(form.tau[batch][0], q), minus.weigh(form.tau[batch][1], q));
  }

  template <int dim, int n_components>
  inline DEAL_II_ALWAYS_INLINE typename FaceTerms<dim, n_components>::Value
  FaceTerms<dim, n_components>::normal_excess(const Value &v, const unsigned int q) const
  {
    return internal::normal_excess(
      form.form.normal_penalty_factor, v, evaluators[0].normal_vector(q));
  }

  template <int dim, int n_components>
  inline DEAL_II_ALWAYS_INLINE typename FaceTerms<dim, n_components>::Value
  FaceTerms<dim, n_components>::penalized_part(const Value &v, const unsigned int q) const
  {
    return form.traits.trace == SchemeTraits::Trace::tangential ?
             tangential_part(v, evaluators[0].normal_vector(q)) :
             v;
  }

  template <int dim, int n_components>
  inline DEAL_II_ALWAYS_INLINE typename FaceTerms<dim, n_components>::Value
  FaceTerms<dim, n_components>::boundary_flux(const ViscousFlux &flux, const unsigned int q) const
  {
    const Value defect = defects[0][q];
    return boundary.template penalized_part<Value>(
      flux.weigh(form.tau[batch][0], q) * (defect + normal_excess(defect, q)) - tractions[0][q],
      evaluators[0].normal_vector(q));
  }

  template <int dim, int n_components>
  typename FaceTerms<dim, n_components>::Value
  FaceTerms<dim, n_components>::dirichlet_value(const unsigned int q) const
  {
    if (dirichlet_values.empty())
      return Value();
    const std::size_t boundary_batch = batch - form.space.matrix_free().n_inner_face_batches();
    return leading_components<n_components>(
      dirichlet_values[boundary_batch * evaluators[0].n_q_points + q]);
  }

  template <int dim, int n_components>
  void
  FaceTerms<dim, n_components>::evaluate(const NodalVector *u, const Tensor<1, dim, Simd> *trace)
  {
    // One side after the other, since the values of two cells do not fit into the first cache.
    for (unsigned int side = 0; side < n_sides; ++side)
      {
        if (u != nullptr)
          evaluators[side].read_dof_values(*u);
        evaluators[side].evaluate(EvaluationFlags::values | EvaluationFlags::gradients,
                                  nullptr,
                                  fluxes[side].derivatives());
      }

    const unsigned int n_points = evaluators[0].n_q_points;
    fluxes[0].specialize([&](const auto copy) {
      const ViscousFlux plus = copy(fluxes[0]), minus = copy(fluxes[1]);
      for (unsigned int q = 0; q < n_points && n_sides == 1; ++q)
        {
          const Value traction = plus.get_traction(evaluators[0], q);
          tractions[0][q]      = plus.weigh(traction, q);
          defects[0][q] =
            boundary.template defect<Value>(evaluators[0].get_value(q) - dirichlet_value(q),
                                            traction,
                                            form.tau[batch][0],
                                            evaluators[0].normal_vector(q));
        }
      for (unsigned int q = 0; q < n_points && n_sides == 2; ++q)
        {
          const Value inside  = plus.weigh(plus.get_traction(evaluators[0], q), q);
          const Value outside = -minus.weigh(minus.get_traction(evaluators[1], q), q);
          const Value jump    = evaluators[0].get_value(q) - evaluators[1].get_value(q);
          const Value defect  = face_flux(plus, minus, q).defect(jump, inside, outside);
          tractions[0][q]     = inside;
          tractions[1][q]     = outside;
          defects[0][q]       = penalized_part(defect, q);
          defects[1][q]       = penalized_part(defect - jump, q);
        }
    });

    for (unsigned int side = 0; side < n_sides && trace != nullptr; ++side)
      for (unsigned int q = 0; q < n_points; ++q, ++trace)
        defects[side][q] = penalized_part(
          evaluators[side].get_value(q) - leading_components<n_components>(*trace), q);
  }

  template <int dim, int n_components>
  void
  FaceTerms<dim, n_components>::assume_tractions(
    const std::array<AlignedVector<Value>, 2> &normal_parts)
  {
    for (unsigned int q = 0; q < evaluators[0].n_q_points; ++q)
      {
        tractions[0][q] = fluxes[0].weigh(normal_parts[0][q], q);
        if (n_sides == 1)
          defects[0][q] = boundary.template defect<Value>(
            Value(), normal_parts[0][q], form.tau[batch][0], evaluators[0].normal_vector(q));
        else
          {
            tractions[1][q] = -fluxes[1].weigh(normal_parts[1][q], q);
            defects[0][q] = defects[1][q] = penalized_part(
              face_flux(fluxes[0], fluxes[1], q).defect(Value(), tractions[0][q], tractions[1][q]),
              q);
          }
      }
  }

  template <int dim, int n_components>
  Simd
  FaceTerms<dim, n_components>::penalty_term(const unsigned int side) const
  {
    const auto &defect = defects[side];
    Simd        sum    = 0.;
    for (unsigned int q = 0; q < evaluators[0].n_q_points; ++q)
      {
        Simd square = inner(defect[q], defect[q]);
        if (form.form.normal_penalty_factor != 1)
          square += inner(defect[q], normal_excess(defect[q], q));
        sum += fluxes[side].weigh(evaluators[0].JxW(q), q) * square;
      }
    return form.tau[batch][side] * sum;
  }

  template <int dim, int n_components>
  Simd
  FaceTerms<dim, n_components>::consistency_term(const unsigned int side) const
  {
    Simd sum = 0.;
    for (unsigned int q = 0; q < evaluators[0].n_q_points; ++q)
      sum += evaluators[0].JxW(q) * inner(tractions[side][q], defects[side][q]);
    return -(1 + form.traits.symmetry) * sum;
  }

  template <int dim, int n_components>
  Simd
  FaceTerms<dim, n_components>::boundary_power() const
  {
    Simd sum = 0.;
    for (unsigned int q = 0;
         q < evaluators[0].n_q_points && n_sides == 1 && !dirichlet_values.empty();
         ++q)
      sum -= evaluators[0].JxW(q) * inner(boundary_flux(fluxes[0], q), dirichlet_value(q));
    return sum;
  }

  template <int dim, int n_components>
  typename FaceTerms<dim, n_components>::Value
  FaceTerms<dim, n_components>::boundary_force() const
  {
    Value sum = Value();
    for (unsigned int q = 0; q < evaluators[0].n_q_points && n_sides == 1; ++q)
      sum += evaluators[0].JxW(q) * boundary_flux(fluxes[0], q);
    return sum;
  }

  template <int dim, int n_components>
  void
  FaceTerms<dim, n_components>::integrate_scatter(const double factor, NodalVector &dst)
  {
    const Simd         weight     = factor;
    const Simd         adjoint    = -form.traits.symmetry * factor;
    const bool         has_excess = form.form.normal_penalty_factor != 1;
    const unsigned int n_points   = evaluators[0].n_q_points;
    fluxes[0].specialize([&](const auto copy) {
      const ViscousFlux plus = copy(fluxes[0]), minus = copy(fluxes[1]);
      for (unsigned int q = 0; q < n_points && n_sides == 1; ++q)
        {
          plus.submit_value_and_traction(
            evaluators[0], weight * boundary_flux(plus, q), adjoint * defects[0][q], q);
        }
      for (unsigned int q = 0; q < n_points && n_sides == 2; ++q)
        {
          const FaceFlux<Simd> rule   = face_flux(plus, minus, q);
          const Value          inside = defects[0][q], outside = defects[1][q];
          const Value          jump = inside - outside;
          Value                flux = rule.flux(jump, tractions[0][q], tractions[1][q]);
          if (has_excess)
            flux += rule.stiffness * normal_excess(jump, q);
          flux = weight * penalized_part(flux, q);
          plus.submit_value_and_traction(evaluators[0], flux, adjoint * inside, q);
          minus.submit_value_and_traction(evaluators[1], -flux, -adjoint * outside, q);
        }
    });

    for (unsigned int side = 0; side < n_sides; ++side)
      evaluators[side].integrate_scatter(
        EvaluationFlags::values | EvaluationFlags::gradients, dst, fluxes[side].derivatives());
  }

  template class FaceTerms<1, 1>;
  template class FaceTerms<2, 1>;
  template class FaceTerms<2, 2>;
  template class FaceTerms<3, 1>;
  template class FaceTerms<3, 3>;
} // namespace DGDissipation::internal
