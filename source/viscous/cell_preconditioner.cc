#include "viscous/cell_preconditioner.h"

#include "base/evaluator.h"
#include "base/lanes.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  template <int dim>
  CellPreconditioner<dim>::CellPreconditioner(const BrokenSpace<dim> &space)
    : diagonalization(space.local_space, dim)
    , weights(space.matrix_free().n_cell_batches())
  {
    const PiolaMap<dim>  *piola = space.piola_map(0);
    CellEvaluator<dim, 1> cell(space);
    for (unsigned int batch = 0; batch < weights.size(); ++batch)
      {
        cell.reinit(batch);
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          {
            const auto axes = transpose(cell.inverse_jacobian(q));
            for (unsigned int c = 0; c < dim; ++c)
              {
                Simd factor = cell.JxW(q);
                if (piola != nullptr)
                  {
                    const auto direction = transpose(piola->on_cell(batch).matrix(q))[c];
                    factor *= inner(direction, direction);
                  }
                for (unsigned int d = 0; d < dim; ++d)
                  weights[batch][c][d] += factor * inner(axes[d], axes[d]);
              }
          }
      }

    if constexpr (dim > 1)
      if (piola != nullptr && !space.is_affine())
        find_soft_modes(space);
  }

  template <int dim>
  void
  CellPreconditioner<dim>::find_soft_modes([[maybe_unused]] const BrokenSpace<dim> &space)
  {
    if constexpr (dim > 1)
      {
        CellEvaluator<dim> cell(space);
        const std::size_t  size = cell.dofs_per_cell;
        soft_modes.resize(weights.size() * dim * size);

        // The stiffness matrix times each mode.
        AlignedVector<Simd> images(dim * size);
        for (unsigned int batch = 0; batch < weights.size(); ++batch)
          for (unsigned int m = 0; m < dim; ++m)
            {
              Simd *const first = &soft_modes[std::size_t{batch} * dim * size];
              Simd *const mode  = first + m * size;

              // Project the unit-cell components P^-1 e_m of a constant field into the space.
              cell.reinit(batch);
              Simd scale = 0.;
              for (unsigned int q = 0; q < cell.n_q_points; ++q)
                {
                  const auto inverse = invert(space.piola_map(0)->on_cell(batch).matrix(q));
                  const auto axes    = cell.inverse_jacobian(q);
                  cell.submit_value(determinant(axes) * (transpose(inverse)[m] * inverse), q);
                  scale += cell.JxW(q) * inner(axes, axes);
                }
              cell.integrate(EvaluationFlags::values, mode);
              for (std::size_t c = 0, start = 0; c < dim; ++c, start += cell.dofs_per_component)
                diagonalization.apply(c, nullptr, mode + start, mode + start);

              for (unsigned int l = 0; l < m; ++l)
                {
                  const Simd overlap = inner(mode, &images[l * size], size);
                  for (std::size_t i = 0; i < size; ++i)
                    mode[i] -= overlap * first[l * size + i];
                }

              Simd energy = 0.;
              cell.evaluate(EvaluationFlags::gradients, mode);
              for (unsigned int q = 0; q < cell.n_q_points; ++q)
                {
                  const auto gradient = cell.get_gradient(q);
                  energy += cell.JxW(q) * inner(gradient, gradient);
                  cell.submit_gradient(gradient, q);
                }
              cell.integrate(EvaluationFlags::gradients, &images[m * size]);

              const Simd factor =
                quotient_or_zero(exceeds(energy, 1e-13 * scale), std::sqrt(energy));
              for (std::size_t i = 0; i < size; ++i)
                {
                  mode[i] *= factor;
                  images[m * size + i] *= factor;
                }
            }
      }
  }

  template class CellPreconditioner<1>;
  template class CellPreconditioner<2>;
  template class CellPreconditioner<3>;
} // namespace DGDissipation::internal
