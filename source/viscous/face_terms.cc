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
      dirichlet_values = evaluate_dirichlet_values(form);
    for (unsigned int side = 0; side < 2; ++side)
      {
        defects[side].resize(evaluators[0].n_q_points);
        derivatives[side].resize(evaluators[0].n_q_points);
      }
  }

  template <int dim, int n_components>
  void
  FaceTerms<dim, n_components>::reinit(const unsigned int new_batch)
  {
    batch   = new_batch;
    n_sides = form.space.n_sides(batch);
    for (unsigned int side = 0; side < n_sides; ++side)
      evaluators[side].reinit(batch);

    if (n_sides == 1)
      boundary = form.form.boundaries.at(form.space.matrix_free().get_boundary_id(batch));
  }

  template <int dim, int n_components>
  void
  FaceTerms<dim, n_components>::read_dof_values(const NodalVector &u)
  {
    for (unsigned int side = 0; side < n_sides; ++side)
      evaluators[side].read_dof_values(u);
  }

  template <int dim, int n_components>
  typename FaceTerms<dim, n_components>::Value
  FaceTerms<dim, n_components>::dirichlet_value(const unsigned int q) const
  {
    Value g = Value();
    if (dirichlet_values.empty())
      return g;

    const std::size_t boundary_batch = batch - form.space.matrix_free().n_inner_face_batches();
    for (unsigned int c = 0; c < n_components; ++c)
      component<n_components>(g, c) =
        dirichlet_values[boundary_batch * evaluators[0].n_q_points + q][c];
    return g;
  }

  template <int dim, int n_components>
  void
  FaceTerms<dim, n_components>::evaluate([[maybe_unused]] const Tensor<1, dim, Simd> *trace)
  {
    for (unsigned int side = 0; side < n_sides; ++side)
      evaluators[side].evaluate(
        EvaluationFlags::values | EvaluationFlags::gradients, nullptr, Derivatives::normal);

    const Scheme scheme          = form.form.scheme;
    const auto  &tau             = form.tau[batch];
    const Simd   inverse_tau_sum = quotient_or_zero(Simd(1.), tau[0] + tau[1]);
    for (unsigned int q = 0; q < evaluators[0].n_q_points; ++q)
      {
        const auto                     normal = evaluators[0].normal_vector(q);
        std::array<FaceSide<Value>, 2> sides;
        sides[0] = {evaluators[0].get_value(q), evaluators[0].get_normal_derivative(q), tau[0]};
        derivatives[0][q] = sides[0].normal_derivative;
        if (n_sides == 2)
          {
            sides[1] = {
              evaluators[1].get_value(q), -evaluators[1].get_normal_derivative(q), tau[1]};
            derivatives[1][q] = sides[1].normal_derivative;

            const auto both = trace_defects(scheme, sides, inverse_tau_sum, normal);
            defects[0][q]   = both[0];
            defects[1][q]   = both[1];
          }
        else
          defects[0][q] = trace_defect(scheme, boundary, sides[0], dirichlet_value(q), normal);
      }

    if constexpr (n_components > 1)
      if (trace != nullptr)
        for (unsigned int side = 0; side < n_sides; ++side)
          for (unsigned int q = 0; q < evaluators[0].n_q_points; ++q)
            defects[side][q] = tangential_part<Value>(evaluators[side].get_value(q) -
                                                        trace[side * evaluators[0].n_q_points + q],
                                                      evaluators[0].normal_vector(q));
  }

  template <int dim, int n_components>
  Simd
  FaceTerms<dim, n_components>::penalty_term(const unsigned int side) const
  {
    Simd sum = 0.;
    for (unsigned int q = 0; q < evaluators[0].n_q_points; ++q)
      sum += evaluators[0].JxW(q) * inner(defects[side][q], defects[side][q]);
    return form.tau[batch][side] * sum;
  }

  template <int dim, int n_components>
  Simd
  FaceTerms<dim, n_components>::consistency_term(const unsigned int side) const
  {
    Simd sum = 0.;
    if (form.form.scheme != Scheme::nip)
      for (unsigned int q = 0; q < evaluators[0].n_q_points; ++q)
        sum += evaluators[0].JxW(q) * inner(derivatives[side][q], defects[side][q]);
    return -2. * sum;
  }

  template <int dim, int n_components>
  void
  FaceTerms<dim, n_components>::integrate_scatter(const double factor, NodalVector &dst)
  {
    // Each side tests f = tau (u - u^) - grad u n with v - v^. For u^ = {u} that leaves
    // (f+ - f-)/2 for v+. For HDG f+ = -f- by the choice of u^, so v^ drops out and the same holds.
    const Scheme scheme  = form.form.scheme;
    const Simd   adjoint = scheme == Scheme::nip ? factor : -factor;
    const Simd   weight  = factor / n_sides;
    const auto  &tau     = form.tau[batch];
    for (unsigned int q = 0; q < evaluators[0].n_q_points; ++q)
      {
        const auto normal = evaluators[0].normal_vector(q);
        Value      flux   = tau[0] * defects[0][q] - derivatives[0][q];
        if (n_sides == 2)
          {
            flux -= tau[1] * defects[1][q] - derivatives[1][q];
            flux = weight * penalized_part(scheme, flux, normal);
            evaluators[1].submit_value_and_normal_derivative(-flux, -adjoint * defects[1][q], q);
          }
        else
          flux = weight * penalized_part(scheme, boundary, flux, normal);
        evaluators[0].submit_value_and_normal_derivative(flux, adjoint * defects[0][q], q);
      }

    for (unsigned int side = 0; side < n_sides; ++side)
      evaluators[side].integrate_scatter(
        EvaluationFlags::values | EvaluationFlags::gradients, dst, Derivatives::normal);
  }

  template class FaceTerms<1, 1>;
  template class FaceTerms<2, 1>;
  template class FaceTerms<2, 2>;
  template class FaceTerms<3, 1>;
  template class FaceTerms<3, 3>;
} // namespace DGDissipation::internal
