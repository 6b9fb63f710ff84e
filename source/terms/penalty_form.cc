#include "terms/penalty_form.h"

#include "base/collective.h"
#include "terms/loops.h"
#include "viscous/face_penalties.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// For FaceSides.
    template <int dim>
    auto
    penalty_fluxes(const PenaltyForm<dim> &form, const double factor)
    {
      return [&form, factor](const unsigned int batch,
                             const unsigned int q,
                             const auto        &plus,
                             const auto        &minus,
                             const auto        &normal) {
        const auto weight = [&](const dealii::Table<2, Simd> &table) {
          return factor * table(batch, table.n_cols() == 1 ? 0 : q);
        };
        dealii::Tensor<1, dim, Simd> flux;
        if (!form.jump.empty())
          flux = weight(form.jump) * (plus - minus);
        if (!form.normal_jump.empty())
          flux += (weight(form.normal_jump) * ((plus - minus) * normal)) * normal;
        return std::pair(flux, -flux);
      };
    }

    template <int dim>
    void
    tabulate_faces(PenaltyForm<dim>       &form,
                   const LossForm<dim>    &loss,
                   const BrokenSpace<dim> &space,
                   FaceSides<dim>         &sides,
                   const NodalVector      &u)
    {
      const auto               &loops = space.matrix_free();
      const FaceEvaluator<dim> &face  = sides.evaluators[0];
      form.jump.reinit(loss.jump ? sides.n_batches : 0, face.n_q_points);
      form.normal_jump.reinit(loss.normal_jump ? sides.n_batches : 0, face.n_q_points);

      for (unsigned int batch = 0; batch < sides.n_batches && (loss.jump || loss.normal_jump);
           ++batch)
        {
          sides.evaluate(batch, u);
          const unsigned int n_faces = loops.n_active_entries_per_face_batch(batch);
          std::array<FacePoint<dim>, n_lanes> points;
          for (unsigned int lane = 0; lane < n_faces; ++lane)
            static_cast<Face<dim> &>(points[lane]) = face_of(space, batch, lane, 0);

          for (unsigned int q = 0; q < face.n_q_points; ++q)
            {
              const auto [plus, minus] = sides.values(q);
              for (unsigned int lane = 0; lane < n_faces; ++lane)
                {
                  FacePoint<dim> &point = points[lane];
                  point.position = dealii::Point<dim>(lane_of<dim>(face.quadrature_point(q), lane));
                  point.normal   = lane_of<dim>(face.normal_vector(q), lane);
                  point.velocity = lane_of<dim>(plus, lane);
                  point.neighbor_velocity = lane_of<dim>(minus, lane);
                  if (loss.jump)
                    form.jump(batch, q)[lane] = loss.jump(point);
                  if (loss.normal_jump)
                    form.normal_jump(batch, q)[lane] = loss.normal_jump(point);
                }
            }
        }
    }
  } // namespace


  template <int dim>
  BoundaryTable<dim>
  PenaltyForm<dim>::dirichlet_values(const bool with_given) const
  {
    return with_given && given_values != nullptr ? *given_values :
                                                   evaluate_dirichlet_values(space, walls);
  }

  template <int dim>
  void
  PenaltyForm<dim>::tabulate(const LossForm<dim> &loss, const NodalVector &u)
  {
    const auto        &loops = space.matrix_free();
    const ScopedGhosts ghosts(u);
    FaceSides<dim>     sides(space, 0, &walls, dirichlet_values(true));
    call_user(
      space.communicator(),
      [&] {
        tabulate_faces(*this, loss, space, sides, u);
        divergence.resize(loss.divergence ? loops.n_cell_batches() : 0, Simd(0.));
        for (unsigned int batch = 0; batch < divergence.size(); ++batch)
          for (unsigned int lane = 0; lane < loops.n_active_entries_per_cell_batch(batch); ++lane)
            divergence[batch][lane] = loss.divergence(loops.get_cell_iterator(batch, lane));
      },
      "LossForm");
  }


  template <int dim>
  void
  PenaltyForm<dim>::apply_add(NodalVector       &dst,
                              const NodalVector &u,
                              const double       factor,
                              BoundaryExchange  *exchange) const
  {
    CellEvaluator<dim> velocity(space);
    const auto         on_cells = [&](const BatchRange &cells) {
      for (unsigned int batch = cells.first; batch < cells.second && !divergence.empty(); ++batch)
        {
          velocity.reinit(batch);
          velocity.gather_evaluate(u, dealii::EvaluationFlags::gradients);
          for (unsigned int q = 0; q < velocity.n_q_points; ++q)
            {
              const Simd stress = factor * divergence[batch] * trace(velocity.get_gradient(q));
              dealii::Tensor<2, dim, Simd> flux;
              for (unsigned int d = 0; d < dim; ++d)
                flux[d][d] = stress;
              velocity.submit_gradient(flux, q);
            }
          velocity.integrate_scatter(dealii::EvaluationFlags::gradients, dst);
        }
    };
    FaceSides<dim> sides(space, 0, &walls, dirichlet_values(exchange != nullptr));
    const auto     on_faces = [&](const BatchRange &faces) {
      sides.integrate(dst, u, faces, penalty_fluxes(*this, factor));
    };
    add_integrals(space, dst, u, on_cells, on_faces, on_faces);

    for (unsigned int batch = space.matrix_free().n_inner_face_batches();
         batch < sides.n_batches && exchange != nullptr;
         ++batch)
      {
        const FaceEvaluator<dim>    &face  = sides.evaluators[0];
        Simd                         input = 0.;
        dealii::Tensor<1, dim, Simd> force;
        sides.evaluate(batch, u);
        for (unsigned int q = 0; q < face.n_q_points; ++q)
          {
            const auto [plus, minus] = sides.values(q);
            const auto flux =
              face.JxW(q) *
              penalty_fluxes(*this, 1)(batch, q, plus, minus, face.normal_vector(q)).first;
            input -= flux * sides.given(q);
            force += flux;
          }
        exchange->add(space, batch, factor, input, force);
      }
  }


  template <int dim>
  void
  PenaltyForm<dim>::add_cell_losses(NodalVector &losses, const NodalVector &u) const
  {
    FaceSides<dim> sides(space, 0, &walls, dirichlet_values(true));
    if (!jump.empty() || !normal_jump.empty())
      sides.add_losses(losses, u, penalty_fluxes(*this, 1));

    CellEvaluator<dim> velocity(space);
    for (unsigned int batch = 0; batch < divergence.size(); ++batch)
      {
        velocity.reinit(batch);
        velocity.gather_evaluate(u, dealii::EvaluationFlags::gradients);
        Simd square = 0.;
        for (unsigned int q = 0; q < velocity.n_q_points; ++q)
          square +=
            velocity.JxW(q) * dealii::Utilities::fixed_power<2>(trace(velocity.get_gradient(q)));
        add_to_cell_batch(space, losses, batch, divergence[batch] * square);
      }
  }


  template class PenaltyForm<2>;
  template class PenaltyForm<3>;
} // namespace DGDissipation::internal
