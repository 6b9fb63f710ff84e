#include "viscous/cell_problem.h"

#include "base/lanes.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  template <int dim, int n_components>
  CellProblem<dim, n_components>::CellProblem(const BrokenSpace<dim>        &space,
                                              const CellPreconditioner<dim> &preconditioner,
                                              const Material                &material,
                                              const LiftingSpace             lifting)
    : CellSolver(std::size_t{n_lifting_fields(lifting, dim)} * n_components *
                 Utilities::fixed_power<dim>(space.local_space.n_nodes_1d()))
    , cell(space)
    , n_fields(n_lifting_fields(lifting, dim))
    , tensors(cell.n_q_points)
    , space(space)
    , preconditioner(preconditioner)
    , material(material)
    , lifting(lifting)
  {}

  template <int dim, int n_components>
  void
  CellProblem<dim, n_components>::reinit(const unsigned int new_batch)
  {
    const auto &weights = preconditioner.weights[new_batch];
    const bool  same_shape =
      batch != numbers::invalid_unsigned_int && weights == preconditioner.weights[batch];
    batch = new_batch;
    cell.reinit(batch);
    flux = material.on_cell(batch);
    if (material.is_variable())
      {
        Simd volume = 0., integral = 0.;
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          {
            volume += cell.JxW(q);
            integral += flux.weigh(cell.JxW(q), q);
          }
        softness = quotient_or_zero(volume, integral) + 1. - exceeds(integral, Simd(0.));
      }
    if (same_shape)
      return;

    // The preconditioner takes the bending of a flat cell for as stiff as its shearing.
    caution = 1;
    if (flux.stress != Stress::gradient)
      for (unsigned int v = 0; v < n_lanes; ++v)
        for (unsigned int d = 0; d < dim; ++d)
          for (unsigned int e = 0; e < dim; ++e)
            caution = std::min(caution, 100 * weights[0][d][v] / weights[0][e][v]);

    Simd *block = diagonal.data();
    for (unsigned int d = 0; d < n_fields; ++d)
      for (unsigned int c = 0; c < n_components; ++c, block += cell.dofs_per_component)
        if (lifting == LiftingSpace::gradient)
          preconditioner.diagonalization.invert_eigenvalues(c, &weights[c][0], block);
        else
          std::fill_n(block, cell.dofs_per_component, 1. / weights[c][d]);
  }

  template <int dim, int n_components>
  void
  CellProblem<dim, n_components>::read(const std::vector<NodalVector> &fields, Simd *x)
  {
    for (const NodalVector &field : fields)
      {
        cell.read_dof_values(field);
        x = std::copy_n(cell.begin_dof_values(), cell.dofs_per_cell, x);
      }
  }

  template <int dim, int n_components>
  void
  CellProblem<dim, n_components>::write(const Simd *x, std::vector<NodalVector> &fields)
  {
    for (NodalVector &field : fields)
      {
        std::copy_n(x, cell.dofs_per_cell, cell.begin_dof_values());
        cell.set_dof_values(field);
        x += cell.dofs_per_cell;
      }
  }

  template <int dim, int n_components>
  void
  CellProblem<dim, n_components>::evaluate(const Simd *x)
  {
    if (lifting == LiftingSpace::gradient)
      {
        cell.evaluate(EvaluationFlags::gradients, x);
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          tensors[q] = cell.get_gradient(q);
        return;
      }

    tensors.fill(Gradient());
    for (unsigned int d = 0; d < dim; ++d, x += cell.dofs_per_cell)
      {
        cell.evaluate(EvaluationFlags::values, x);
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          tensors[q] += cell.dyadic(cell.get_value(q), transpose(cell.inverse_jacobian(q))[d]);
      }
  }

  template <int dim, int n_components>
  void
  CellProblem<dim, n_components>::vmult(Simd *dst, const Simd *src)
  {
    if (lifting == LiftingSpace::gradient)
      {
        cell.evaluate(EvaluationFlags::gradients, src);
        flux.submit(cell);
        cell.integrate(EvaluationFlags::gradients, dst);
        return;
      }

    evaluate(src);
    integrate(dst);
  }

  template <int dim, int n_components>
  void
  CellProblem<dim, n_components>::integrate(Simd *dst)
  {
    if (lifting == LiftingSpace::gradient)
      {
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          cell.submit_gradient(flux.weigh(apply_stress(flux.stress, tensors[q]), q), q);
        cell.integrate(EvaluationFlags::gradients, dst);
        return;
      }

    for (unsigned int d = 0; d < dim; ++d, dst += cell.dofs_per_cell)
      {
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          cell.submit_value(flux.weigh(tensors[q], q) * transpose(cell.inverse_jacobian(q))[d], q);
        cell.integrate(EvaluationFlags::values, dst);
      }
  }

  template <int dim, int n_components>
  void
  CellProblem<dim, n_components>::invert_principal_part(Simd *dst, const Simd *src) const
  {
    if (preconditioner.bricks.has(batch))
      return preconditioner.bricks.solve(batch, dst, src);
    for (std::size_t block = 0, start = 0; start < size; ++block, start += cell.dofs_per_component)
      if (preconditioner.factors.has(batch))
        preconditioner.factors.solve(batch, dst + start, src + start);
      else
        preconditioner.diagonalization.apply(
          block % n_components, &diagonal[start], src + start, dst + start);
  }

  template <int dim, int n_components>
  const SoftModes<Simd> &
  CellProblem<dim, n_components>::soft_modes() const
  {
    return *preconditioner.soft_modes[batch];
  }

  template <int dim, int n_components>
  Simd
  CellProblem<dim, n_components>::squared_norm_of_solution(const Simd *load, bool &converged)
  {
    if (!is_plain_brick())
      return CellSolver::squared_norm_of_solution(load, converged);

    Simd sum = 0.;
    for (std::size_t block = 0, start = 0; start < size; ++block, start += cell.dofs_per_component)
      sum += preconditioner.diagonalization.quadratic_form(
        block % n_components, &diagonal[start], load + start, scratch.data());
    return sum;
  }

  template <int dim, int n_components>
  bool
  CellProblem<dim, n_components>::is_direct() const
  {
    return is_plain_brick() || preconditioner.factors.has(batch) ||
           (preconditioner.bricks.is_exact(batch) && !material.is_variable());
  }

  template <int dim, int n_components>
  bool
  CellProblem<dim, n_components>::misses_soft_modes() const
  {
    return !preconditioner.bricks.has(batch);
  }

  template <int dim, int n_components>
  bool
  CellProblem<dim, n_components>::is_plain_brick() const
  {
    return material.is_laplacian() && space.is_cartesian(batch);
  }

  template class CellProblem<1, 1>;
  template class CellProblem<2, 1>;
  template class CellProblem<2, 2>;
  template class CellProblem<3, 1>;
  template class CellProblem<3, 3>;
} // namespace DGDissipation::internal
