#include "dissipation/lifted_form.h"

#include "viscous/face_terms.h"
#include "viscous/lifting_traces.h"

namespace DGDissipation::internal
{


  template <int dim>
  LiftedForm<dim>::LiftedForm(const NodalForm<dim> &form, const LiftingSpace lifting)
    : form(form)
    , lifting(lifting)
    , has_lifting(form.traits.lifting == SchemeTraits::Lifting::for_split)
    , preconditioner(form.space,
                     has_lifting ? form.form.stress : Stress::gradient,
                     lifting == LiftingSpace::gradient ? &form.material : nullptr)
    , fields(n_lifting_fields(lifting, dim))
  {
    for (NodalVector &field : fields)
      form.space.initialize_vector(field);
  }

  template <int dim>
  void
  LiftedForm<dim>::integrate_loads(const NodalVector &u, const bool with_data) const
  {
    for (NodalVector &field : fields)
      field = 0;
    const ScopedGhosts  ghosts(u);
    FaceTerms<dim, dim> terms(form, with_data);
    for (unsigned int batch = 0; batch < form.tau.size(); ++batch)
      {
        terms.reinit(batch);
        terms.evaluate(&u);
        for (unsigned int side = 0; side < terms.n_sides; ++side)
          integrate_normal_part(terms.evaluators[side],
                                lifting,
                                terms.fluxes[side],
                                Simd(side == 0 ? 1. : -1.),
                                terms.defects[side],
                                fields);
      }
    for (NodalVector &field : fields)
      field.compress(dealii::VectorOperation::add);
  }

  template <int dim>
  void
  LiftedForm<dim>::lift(const NodalVector                                  &u,
                        const bool                                          with_data,
                        const std::function<bool(unsigned int, Problem &)> &function) const
  {
    if (has_lifting)
      integrate_loads(u, with_data);

    Problem                     problem(form.space, preconditioner, form.material, lifting);
    dealii::AlignedVector<Simd> load(problem.size), solution(problem.size);
    bool                        converged = true;
    for (unsigned int batch = 0; batch < form.space.matrix_free().n_cell_batches(); ++batch)
      {
        problem.reinit(batch);
        problem.read(fields, load.data());
        converged = problem.solve(solution.data(), load.data(), lifting_tolerance) && converged;
        problem.evaluate(solution.data());
        problem.cell.gather_evaluate(u, dealii::EvaluationFlags::gradients);
        for (unsigned int q = 0; q < problem.cell.n_q_points; ++q)
          problem.tensors[q] = problem.cell.get_gradient(q) - problem.tensors[q];
        converged = function(batch, problem) && converged;
      }

    // A flow that has blown up is for the time stepper to report.
    if (dealii::Utilities::MPI::min(converged ? 1 : 0, form.space.communicator()) == 0 &&
        std::isfinite(u.norm_sqr()))
      throw RunError("The lifting did not converge on a cell, which is too distorted.");
  }

  template <int dim>
  void
  LiftedForm<dim>::for_each_flux(const NodalVector &u, const Visitor &visitor) const
  {
    lift(u, true, [&](const unsigned int batch, Problem &problem) {
      visitor(batch, problem.cell, problem.tensors);
      return true;
    });
  }

  template <int dim>
  void
  LiftedForm<dim>::apply_add(NodalVector           &dst,
                             const NodalVector     &u,
                             const Visitor         &stress,
                             const BoundaryVisitor &on_boundary) const
  {
    const bool with_data = static_cast<bool>(on_boundary);
    dst.zero_out_ghost_values();
    dealii::AlignedVector<Simd> load, solution;
    lift(u, with_data, [&](const unsigned int batch, Problem &problem) {
      stress(batch, problem.cell, problem.tensors);
      for (unsigned int q = 0; q < problem.cell.n_q_points; ++q)
        problem.cell.submit_gradient(
          problem.flux.weigh(apply_stress(problem.flux.stress, problem.tensors[q]), q), q);
      problem.cell.integrate_scatter(dealii::EvaluationFlags::gradients, dst);

      if (!has_lifting)
        return true;

      load.resize(problem.size);
      solution.resize(problem.size);
      problem.integrate(load.data());
      const bool converged = problem.solve(solution.data(), load.data(), lifting_tolerance);
      problem.write(solution.data(), fields);
      return converged;
    });

    if (!has_lifting)
      return;

    // With P for that projection, (T, L(v))_K is the integral of (P T n).(v - v^) over the faces.
    for (const NodalVector &field : fields)
      field.update_ghost_values();
    FaceTerms<dim, dim> terms(form, with_data);
    auto                normal_parts = terms.defects;
    for (unsigned int batch = 0; batch < form.tau.size(); ++batch)
      {
        terms.reinit(batch);
        for (unsigned int side = 0; side < terms.n_sides; ++side)
          evaluate_normal_part(
            terms.evaluators[side], lifting, terms.fluxes[side], fields, normal_parts[side]);
        terms.assume_tractions(normal_parts);
        if (with_data && terms.n_sides == 1)
          on_boundary(batch, terms);
        terms.integrate_scatter(1, dst);
      }
    dst.compress(dealii::VectorOperation::add);
  }

  template <int dim>
  void
  test_with_own_flux(const NodalForm<dim>           &form,
                     const std::vector<NodalVector> &columns,
                     NodalVector                    &dst)
  {
    const BrokenSpace<dim> &space = form.space;
    CellEvaluator<dim>      cell(space);
    for (unsigned int j = 0; j < dim; ++j)
      {
        dealii::Tensor<1, dim, Simd> axis;
        axis[j] = 1.;
        for (unsigned int batch = 0; batch < space.matrix_free().n_cell_batches(); ++batch)
          {
            cell.reinit(batch);
            cell.gather_evaluate(columns[j], dealii::EvaluationFlags::values);
            for (unsigned int q = 0; q < cell.n_q_points; ++q)
              cell.submit_gradient(cell.dyadic(cell.get_value(q), axis), q);
            cell.integrate_scatter(dealii::EvaluationFlags::gradients, dst);
          }

        const ScopedGhosts                ghosts(columns[j]);
        std::array<FaceEvaluator<dim>, 2> sides{
          {FaceEvaluator<dim>(space, 0, true), FaceEvaluator<dim>(space, 0, false)}};
        for (unsigned int batch = 0; batch < space.n_face_batches(); ++batch)
          {
            const unsigned int n_sides = space.n_sides(batch);
            for (unsigned int s = 0; s < n_sides; ++s)
              {
                sides[s].reinit(batch);
                sides[s].gather_evaluate(columns[j], dealii::EvaluationFlags::values);
              }
            const auto wall = n_sides == 1 ?
                                BoundaryTrace<dim>::of(
                                  form.form, space.matrix_free().get_boundary_id(batch), false) :
                                BoundaryTrace<dim>{false, BoundaryType::dirichlet};
            for (unsigned int q = 0; q < sides[0].n_q_points; ++q)
              {
                dealii::Tensor<1, dim, Simd> mean;
                for (unsigned int s = 0; s < n_sides; ++s)
                  mean += (form.trace_factors.empty() ? Simd(1.) : form.trace_factors[batch][s]) /
                          double(n_sides) * sides[s].get_value(q);
                const auto normal = sides[0].normal_vector(q);
                for (unsigned int s = 0; s < n_sides; ++s)
                  sides[s].submit_value(
                    wall.penalized_part((s == 0 ? -normal[j] : normal[j]) * mean, normal), q);
              }
            for (unsigned int s = 0; s < n_sides; ++s)
              sides[s].integrate_scatter(dealii::EvaluationFlags::values, dst);
          }
      }
    dst.compress(dealii::VectorOperation::add);
  }

  template void
  test_with_own_flux(const NodalForm<2> &, const std::vector<NodalVector> &, NodalVector &);
  template void
  test_with_own_flux(const NodalForm<3> &, const std::vector<NodalVector> &, NodalVector &);
  template class LiftedForm<2>;
  template class LiftedForm<3>;
} // namespace DGDissipation::internal
