#include "dissipation/lifted_form.h"

#include "viscous/face_terms.h"
#include "viscous/lifting_traces.h"

namespace DGDissipation::internal
{
  namespace
  {
    constexpr double lifting_tolerance = 1e-13;
  }

  template <int dim>
  LiftedForm<dim>::LiftedForm(const NodalForm<dim> &form, const LiftingSpace lifting)
    : form(form)
    , lifting(lifting)
    , has_lifting(form.traits.lifting == SchemeTraits::Lifting::for_split)
    , preconditioner(form.space,
                     has_lifting ? form.form.stress : Stress::gradient,
                     lifting == LiftingSpace::gradient && form.material.is_laplacian())
    , fields(n_lifting_fields(lifting, dim))
  {
    for (NodalVector &field : fields)
      form.space.initialize_vector(field);
  }

  template <int dim>
  void
  LiftedForm<dim>::integrate_loads(const NodalVector &u) const
  {
    for (NodalVector &field : fields)
      field = 0;
    const ScopedGhosts  ghosts(u);
    FaceTerms<dim, dim> terms(form, false);
    for (unsigned int batch = 0; batch < form.tau.size(); ++batch)
      {
        terms.reinit(batch);
        terms.read_dof_values(u);
        terms.evaluate();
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
                        const std::function<bool(unsigned int, Problem &)> &function) const
  {
    if (has_lifting)
      integrate_loads(u);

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
    lift(u, [&](const unsigned int batch, Problem &problem) {
      visitor(batch, problem.cell, problem.tensors);
      return true;
    });
  }

  template <int dim>
  void
  LiftedForm<dim>::apply_add(NodalVector &dst, const NodalVector &u, const Visitor &stress) const
  {
    dst.zero_out_ghost_values();
    dealii::AlignedVector<Simd> load, solution;
    lift(u, [&](const unsigned int batch, Problem &problem) {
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
    FaceTerms<dim, dim> terms(form, false);
    auto                normal_parts = terms.defects;
    for (unsigned int batch = 0; batch < form.tau.size(); ++batch)
      {
        terms.reinit(batch);
        for (unsigned int side = 0; side < terms.n_sides; ++side)
          evaluate_normal_part(
            terms.evaluators[side], lifting, terms.fluxes[side], fields, normal_parts[side]);
        terms.assume_tractions(normal_parts);
        terms.integrate_scatter(1, dst);
      }
    dst.compress(dealii::VectorOperation::add);
  }

  template class LiftedForm<2>;
  template class LiftedForm<3>;
} // namespace DGDissipation::internal
