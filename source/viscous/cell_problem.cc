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
                                              const LiftingSpace             lifting)
    : cell(space)
    , n_fields(n_lifting_fields(lifting, dim))
    , size(std::size_t{n_fields} * cell.dofs_per_cell)
    , tensors(cell.n_q_points)
    , space(space)
    , preconditioner(preconditioner)
    , lifting(lifting)
    , diagonal(size)
    , direction(size)
    , work(size)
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
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          cell.submit_gradient(cell.get_gradient(q), q);
        cell.integrate(EvaluationFlags::gradients, dst);
        return;
      }

    evaluate(src);
    for (unsigned int d = 0; d < dim; ++d, dst += cell.dofs_per_cell)
      {
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          cell.submit_value(tensors[q] * transpose(cell.inverse_jacobian(q))[d], q);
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

    if (!preconditioner.soft_modes.empty())
      for (std::size_t m = 0; m < dim; ++m)
        {
          const Simd *mode   = &preconditioner.soft_modes[(std::size_t{batch} * dim + m) * size];
          const Simd  factor = inner(mode, src, size);
          for (std::size_t i = 0; i < size; ++i)
            dst[i] += factor * mode[i];
        }
  }

  template <int dim, int n_components>
  Simd
  CellProblem<dim, n_components>::squared_norm_of_solution(const Simd *load)
  {
    Simd sum = 0.;
    for (std::size_t block = 0, start = 0; start < size; ++block, start += cell.dofs_per_component)
      sum += preconditioner.diagonalization.quadratic_form(
        block % n_components, &diagonal[start], load + start, work.data());
    return sum;
  }

  template <int dim, int n_components>
  bool
  CellProblem<dim, n_components>::is_direct() const
  {
    return space.matrix_free().get_mapping_info().get_cell_type(batch) ==
           dealii::internal::MatrixFreeFunctions::cartesian;
  }

  template <int dim, int n_components>
  Simd
  CellProblem<dim, n_components>::round_off(const Simd *load) const
  {
    // The trace of the preconditioner says how much it amplifies noise.
    Simd trace = std::accumulate(diagonal.begin(), diagonal.end(), Simd(0.));
    if (!preconditioner.soft_modes.empty())
      {
        const Simd *modes = &preconditioner.soft_modes[std::size_t{batch} * dim * size];
        trace += inner(modes, modes, dim * size);
      }
    constexpr double noise = 16 * std::numeric_limits<double>::epsilon();
    return noise * noise * trace * inner(load, load, size);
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
    precondition(direction.data(), residual);
    Simd       error  = inner(direction.data(), residual, size);
    const Simd target = std::max(tolerance * tolerance * error, round_off(residual));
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
