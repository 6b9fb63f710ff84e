#include "viscous/cell_preconditioner.h"

#include "base/evaluator.h"
#include "viscous/material.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// Whether the constants of the unit cell are translations. A varying Piola map bends them.
    template <int dim>
    bool
    has_translations(const BrokenSpace<dim> &space)
    {
      return space.piola_map(0) == nullptr || space.is_affine();
    }
  } // namespace

  template <int dim>
  CellPreconditioner<dim>::CellPreconditioner(const BrokenSpace<dim> &space,
                                              const Stress            stress,
                                              const Material         *material)
    : diagonalization(space.local_space, dim, space.is_lumped())
    , weights(space.matrix_free().n_cell_batches())
    , soft_modes(weights.size(), std::make_shared<SoftModes<Simd>>())
    , factors(material != nullptr && material->is_laplacian() ? CellFactors<dim>(space) :
                                                                CellFactors<dim>())
    , bricks(material != nullptr && stress != Stress::gradient ?
               BrickInverses<dim>(space, diagonalization, stress) :
               BrickInverses<dim>())
    , stress(stress)
  {
    const PiolaMap<dim>  *piola = space.piola_map(0);
    const ViscousFlux     flux{stress};
    CellEvaluator<dim, 1> cell(space);
    for (unsigned int batch = 0; batch < weights.size(); ++batch)
      {
        cell.reinit(batch);
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          {
            const auto axes = transpose(cell.inverse_jacobian(q));
            for (unsigned int c = 0; c < dim; ++c)
              {
                Tensor<1, dim, Simd> direction;
                direction[c] = 1.;
                if (piola != nullptr)
                  direction = transpose(piola->on_cell(batch).matrix(q))[c];
                for (unsigned int d = 0; d < dim; ++d)
                  weights[batch][c][d] +=
                    cell.JxW(q) * flux.energy(outer_product(direction, axes[d]), q);
              }
          }
      }

    find_modes(space);
  }

  template <int dim>
  Simd
  CellPreconditioner<dim>::project_null_field(const BrokenSpace<dim> &space,
                                              CellEvaluator<dim>     &cell,
                                              const unsigned int      batch,
                                              const unsigned int      number,
                                              Simd                   *mode) const
  {
    Simd size = 0.;
    if constexpr (dim > 1)
      {
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          {
            Tensor<1, dim, Simd> x;
            if (number >= dim)
              x = cell.quadrature_point(q) - cell.quadrature_point(cell.n_q_points / 2);

            const auto axes  = cell.inverse_jacobian(q);
            auto       field = null_field(number, x);
            size += cell.JxW(q) * inner(axes, axes) * inner(field, field);

            // The projection is that of the unit-cell components, on the unit cell.
            if (space.piola_map(0) != nullptr)
              {
                const auto inverse = invert(space.piola_map(0)->on_cell(batch).matrix(q));
                field              = (inverse * field) * inverse;
              }
            cell.submit_value(determinant(axes) * field, q);
          }
        cell.integrate(EvaluationFlags::values, mode);

        // Where the diagonalization ignores the constants of a residual, a mode must have none. If
        // it did, a residual could seem to have no part along the mode, and still get one.
        AlignedVector<Simd> kept(cell.dofs_per_component, Simd(1.));
        kept[0] = has_translations(space) ? 0. : 1.;
        for (std::size_t c = 0, start = 0; c < dim; ++c, start += cell.dofs_per_component)
          diagonalization.apply(c, kept.data(), mode + start, mode + start);
      }
    return size;
  }

  template <int dim>
  void
  CellPreconditioner<dim>::find_modes(const BrokenSpace<dim> &space)
  {
    const unsigned int first_field = has_translations(space) ? dim : 0;
    const unsigned int n_modes     = n_null_fields(stress, dim) - first_field;
    if (n_modes == 0)
      return;

    const ViscousFlux  flux{stress};
    CellEvaluator<dim> cell(space);
    const auto         measure = [&](const Simd *mode, Simd *image) {
      Simd extent = 0.;
      cell.evaluate(EvaluationFlags::values | EvaluationFlags::gradients, mode);
      for (unsigned int q = 0; q < cell.n_q_points; ++q)
        {
          const auto axes  = cell.inverse_jacobian(q);
          const auto value = cell.get_value(q);
          extent += cell.JxW(q) * inner(axes, axes) * inner(value, value);
        }
      const Simd energy = flux.integrate_energy(cell);
      flux.submit(cell);
      cell.integrate(EvaluationFlags::gradients, image);
      return SoftModes<Simd>::Measures{extent, energy};
    };
    for (unsigned int batch = 0; batch < weights.size(); ++batch)
      {
        const auto project = [&](const std::size_t m, Simd *mode) {
          return project_null_field(space, cell, batch, first_field + m, mode);
        };
        cell.reinit(batch);
        soft_modes[batch] =
          batch > 0 && bricks.are_alike(batch - 1, batch) ?
            soft_modes[batch - 1] :
            std::make_shared<SoftModes<Simd>>(cell.dofs_per_cell, n_modes, project, measure);
      }
  }

  template class CellPreconditioner<1>;
  template class CellPreconditioner<2>;
  template class CellPreconditioner<3>;
} // namespace DGDissipation::internal
