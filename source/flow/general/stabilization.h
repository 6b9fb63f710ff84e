#ifndef dg_dissipation_flow_general_stabilization_h
#define dg_dissipation_flow_general_stabilization_h

#include "base/evaluator.h"
#include "base/lanes.h"
#include "flow/general/general_term.h"
#include "flow/general/loops.h"
#include "flow/scheme_settings.h"

namespace DGDissipation::internal
{
  /// The penalties j_h on the divergence and on the normal jump. See TermSettings.
  template <int dim>
  class Stabilization final : public GeneralTerm
  {
    /// For integrate_face_fluxes().
    auto
    jump_penalty(const double factor) const
    {
      return [this, factor](
               const unsigned int batch, const auto &plus, const auto &minus, const auto &normal) {
        const auto flux = (factor * face_weights[batch] * ((plus - minus) * normal)) * normal;
        return std::pair(flux, -flux);
      };
    }

  public:
    Stabilization(const BrokenSpace<dim> &space, const SchemeSettings &scheme)
      : space(space)
      , scheme(scheme)
      , cell_weights(space.matrix_free().n_cell_batches())
      , face_weights(space.n_face_batches())
    {
      space.initialize_cell_vector(speeds);
      update(nullptr);
    }

    void
    update_coefficients(const NodalVector &u, double /*time*/) override
    {
      update(&u);
    }

    /// The largest U_K.
    double
    largest_coefficient() const override
    {
      return speeds.linfty_norm();
    }

    void
    apply_add(NodalVector &dst, const NodalVector &u, const double factor) const override
    {
      add_integrals(
        space,
        dst,
        u,
        [&](const BatchRange &cells) { integrate_cells(dst, u, factor, cells); },
        [&](const BatchRange &faces) {
          integrate_face_fluxes(space, 0, dst, u, faces, jump_penalty(factor));
        },
        [&](const BatchRange &walls) { integrate_walls(dst, u, factor, walls); });
    }

    void
    add_cell_losses(NodalVector &losses, const NodalVector &u) const override
    {
      add_face_losses(space, 0, losses, u, jump_penalty(1));

      // The other integrals stay within a cell, so its own entries give their loss.
      NodalVector tested;
      space.initialize_vector(tested);
      integrate_cells(tested, u, 1, {0, cell_weights.size()});
      integrate_walls(
        tested, u, 1, {space.matrix_free().n_inner_face_batches(), face_weights.size()});

      CellEvaluator<dim> velocity(space), test(space);
      for (unsigned int batch = 0; batch < cell_weights.size(); ++batch)
        {
          velocity.reinit(batch);
          velocity.read_dof_values(u);
          test.reinit(batch);
          test.read_dof_values(tested);
          add_to_cell_batch(
            space,
            losses,
            batch,
            inner(velocity.begin_dof_values(), test.begin_dof_values(), test.dofs_per_cell));
        }
    }

  private:
    using Flags = dealii::EvaluationFlags::EvaluationFlags;

    /// Takes U_K from @p u, or sets it to one if @p u is null.
    void
    update(const NodalVector *u)
    {
      speeds.zero_out_ghost_values();
      update_cells(u);
      speeds.update_ghost_values();
      update_faces();
    }

    void
    update_cells(const NodalVector *u)
    {
      CellEvaluator<dim> velocity(space);
      for (unsigned int batch = 0; batch < cell_weights.size(); ++batch)
        {
          velocity.reinit(batch);
          if (u != nullptr)
            velocity.gather_evaluate(*u, Flags::values);

          Simd volume = 0., square = 0.;
          for (unsigned int q = 0; q < velocity.n_q_points; ++q)
            {
              volume += velocity.JxW(q);
              square += velocity.JxW(q) * (u != nullptr ? velocity.get_value(q).norm_square() : 1.);
            }
          const Simd speed = std::sqrt(square / volume);
          cell_weights[batch] =
            scheme.divergence_penalty / (scheme.degree + 1) * speed * std::pow(volume, 1. / dim);

          const unsigned int n_cells = space.matrix_free().n_active_entries_per_cell_batch(batch);
          for (unsigned int v = 0; v < n_cells; ++v)
            speeds.local_element(space.cell_slot(batch * n_lanes + v)) = speed[v];
        }
    }

    void
    update_faces()
    {
      for (unsigned int batch = 0; batch < face_weights.size(); ++batch)
        face_weights[batch] = 0.5 * scheme.normal_jump_penalty *
                              (space.read_from_cells(speeds, batch, 0) +
                               space.read_from_cells(speeds, batch, space.n_sides(batch) - 1));
    }

    void
    integrate_cells(NodalVector       &dst,
                    const NodalVector &u,
                    const double       factor,
                    const BatchRange  &cells) const
    {
      CellEvaluator<dim> velocity(space);
      for (unsigned int batch = cells.first; batch < cells.second; ++batch)
        {
          velocity.reinit(batch);
          velocity.gather_evaluate(u, Flags::gradients);
          for (unsigned int q = 0; q < velocity.n_q_points; ++q)
            {
              const Simd stress = factor * cell_weights[batch] * trace(velocity.get_gradient(q));
              dealii::Tensor<2, dim, Simd> flux;
              for (unsigned int d = 0; d < dim; ++d)
                flux[d][d] = stress;
              velocity.submit_gradient(flux, q);
            }
          velocity.integrate_scatter(Flags::gradients, dst);
        }
    }

    /// The normal jump to the mirror image is 2 u.n, on half a face.
    void
    integrate_walls(NodalVector       &dst,
                    const NodalVector &u,
                    const double       factor,
                    const BatchRange  &walls) const
    {
      FaceEvaluator<dim> velocity(space);
      for (unsigned int batch = walls.first; batch < walls.second; ++batch)
        {
          velocity.reinit(batch);
          velocity.gather_evaluate(u, Flags::values);
          for (unsigned int q = 0; q < velocity.n_q_points; ++q)
            {
              const auto normal = velocity.normal_vector(q);
              velocity.submit_value(
                (2 * factor * face_weights[batch] * (velocity.get_value(q) * normal)) * normal, q);
            }
          velocity.integrate_scatter(Flags::values, dst);
        }
    }

    const BrokenSpace<dim> &space;
    const SchemeSettings    scheme;

    /// U_K, on ghost cells too.
    NodalVector speeds;

    dealii::AlignedVector<Simd> cell_weights;
    dealii::AlignedVector<Simd> face_weights;
  };
} // namespace DGDissipation::internal

#endif
