#include "viscous/cell_problem.h"

#include <limits>
#include <numeric>

#include "base/lanes.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  template <int dim, int n_components>
  CellProblem<dim, n_components>::CellProblem(const BrokenSpace<dim>        &space,
                                              const CellPreconditioner<dim> &preconditioner,
                                              const Material                &material,
                                              const LiftingSpace             lifting)
    : cell(space)
    , n_fields(n_lifting_fields(lifting, dim))
    , size(std::size_t{n_fields} * cell.dofs_per_cell)
    , tensors(cell.n_q_points)
    , space(space)
    , preconditioner(preconditioner)
    , material(material)
    , lifting(lifting)
    , diagonal(size)
    , direction(size)
    , work(size)
    , scratch(2 * size)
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
  CellProblem<dim, n_components>::precondition(Simd *dst, const Simd *src) const
  {
    for (std::size_t block = 0, start = 0; start < size; ++block, start += cell.dofs_per_component)
      preconditioner.diagonalization.apply(
        block % n_components, &diagonal[start], src + start, dst + start);

    for (std::size_t m = batch * preconditioner.n_modes, end = m + preconditioner.n_modes; m < end;
         ++m)
      if (const Simd is_soft = 1. - preconditioner.is_null[m]; !is_zero(is_soft))
        {
          const Simd *mode   = &preconditioner.modes[m * size];
          const Simd  factor = is_soft * inner(mode, src, size);
          for (std::size_t i = 0; i < size; ++i)
            dst[i] += factor * mode[i];
        }

    if (material.is_variable())
      for (std::size_t i = 0; i < size; ++i)
        dst[i] *= softness;
  }

  template <int dim, int n_components>
  void
  CellProblem<dim, n_components>::deflate(Simd *residual) const
  {
    for (std::size_t m = batch * preconditioner.n_modes, end = m + preconditioner.n_modes; m < end;
         ++m)
      if (!is_zero(preconditioner.is_null[m]))
        {
          const Simd *mode   = &preconditioner.modes[m * size];
          const Simd  factor = preconditioner.is_null[m] * inner(mode, residual, size);
          for (std::size_t i = 0; i < size; ++i)
            residual[i] -= factor * mode[i];
        }
  }

  template <int dim, int n_components>
  Simd
  CellProblem<dim, n_components>::squared_norm_of_solution(const Simd *load, bool &converged)
  {
    Simd *const x = scratch.data(), *const residual = x + size;
    if (is_direct())
      {
        Simd sum = 0.;
        for (std::size_t block = 0, start = 0; start < size;
             ++block, start += cell.dofs_per_component)
          sum += preconditioner.diagonalization.quadratic_form(
            block % n_components, &diagonal[start], load + start, x);
        return sum;
      }

    // 2 x.b - x.Sx is stationary at the solution.
    std::copy_n(load, size, residual);
    converged = solve(x, residual, 1e-7) && converged;
    std::copy_n(load, size, work.data());
    deflate(work.data());
    return inner(x, work.data(), size) + inner(x, residual, size);
  }

  template <int dim, int n_components>
  bool
  CellProblem<dim, n_components>::is_direct() const
  {
    return material.is_laplacian() && space.matrix_free().get_mapping_info().get_cell_type(batch) ==
                                        dealii::internal::MatrixFreeFunctions::cartesian;
  }

  template <int dim, int n_components>
  Simd
  CellProblem<dim, n_components>::round_off(const Simd *load) const
  {
    // The trace of the preconditioner says how much it amplifies noise.
    Simd trace = std::accumulate(diagonal.begin(), diagonal.end(), Simd(0.));
    for (std::size_t m = batch * preconditioner.n_modes, end = m + preconditioner.n_modes; m < end;
         ++m)
      {
        const Simd *mode = &preconditioner.modes[m * size];
        trace += (1. - preconditioner.is_null[m]) * inner(mode, mode, size);
      }
    constexpr double noise = 16 * std::numeric_limits<double>::epsilon();
    return noise * noise * softness * trace * inner(load, load, size);
  }

  template <int dim, int n_components>
  bool
  CellProblem<dim, n_components>::solve(Simd *x, Simd *residual, const double tolerance)
  {
    if (is_direct())
      {
        precondition(x, residual);
        return true;
      }

    // Conjugate gradients in each lane. SolverCG would couple the lanes, and so tie the accuracy
    // on one cell to the size of the jumps on another.
    std::fill_n(x, size, Simd(0.));
    const Simd floor = round_off(residual);
    deflate(residual);
    precondition(direction.data(), residual);
    Simd       error  = inner(direction.data(), residual, size);
    const Simd target = std::max(tolerance * tolerance * error, floor);
    for (std::size_t iteration = 0; iteration < 1000 + 10 * size; ++iteration)
      {
        const Simd active = exceeds(error, target);
        if (is_zero(active))
          return true;

        vmult(work.data(), direction.data());
        const Simd step =
          quotient_or_zero(active * error, inner(direction.data(), work.data(), size));
        for (std::size_t i = 0; i < size; ++i)
          {
            x[i] += step * direction[i];
            residual[i] -= step * work[i];
          }

        deflate(residual);
        precondition(work.data(), residual);
        const Simd previous = std::exchange(error, inner(work.data(), residual, size));
        const Simd memory   = quotient_or_zero(active * error, previous);
        for (std::size_t i = 0; i < size; ++i)
          direction[i] = work[i] + memory * direction[i];
      }
    return false;
  }

  template class CellProblem<1, 1>;
  template class CellProblem<2, 1>;
  template class CellProblem<2, 2>;
  template class CellProblem<3, 1>;
  template class CellProblem<3, 3>;
} // namespace DGDissipation::internal
