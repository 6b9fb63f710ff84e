#ifndef dg_dissipation_flow_general_convection_h
#define dg_dissipation_flow_general_convection_h

#include "base/evaluator.h"
#include "flow/box/axis_waves.h"
#include "flow/convective_flux.h"
#include "flow/general/general_term.h"
#include "flow/general/loops.h"

namespace DGDissipation::internal
{
  /**
   * The convective term in skew-symmetric form, with [v] = v+ - v- and n pointing from + to -:
   *   c_h(u; u, v) = 1/2 sum_K (u.grad u, v)_K - (u.grad v, u)_K
   *                + 1/2 sum_F ({u}.n, u- . v+ - u+ . v-)_F + theta (|{u}.n| [u], [v])_F.
   * Without upwinding, c_h(u; u, u) is zero in each quadrature point, and so on any mesh. A wall
   * has no term, since {u}.n is zero between a cell and its mirror image.
   */
  template <int dim>
  class Convection final : public GeneralTerm
  {
    /// For integrate_face_fluxes().
    auto
    face_flux(const double factor) const
    {
      return [factor, theta = upwind_factor](
               unsigned int, const auto &plus, const auto &minus, const auto &normal) {
        const Simd wind = 0.5 * ((plus + minus) * normal);
        return std::pair(factor * convective_flux(wind, theta, plus, minus),
                         factor * convective_flux(-wind, theta, minus, plus));
      };
    }

  public:
    /// @p quadrature is the number in @p space of the rule with n_convection_points().
    Convection(const BrokenSpace<dim> &space,
               const unsigned int      quadrature,
               const SchemeSettings   &scheme)
      : space(space)
      , quadrature(quadrature)
      , upwind_factor(scheme.upwind_factor)
      , advection_radius(box::advection_radius(scheme))
    {}

    void
    apply_add(NodalVector &dst, const NodalVector &u, const double factor) const override
    {
      add_integrals(
        space,
        dst,
        u,
        [&](const BatchRange &cells) { integrate_cells(dst, u, factor, cells); },
        [&](const BatchRange &faces) {
          integrate_face_fluxes(space, quadrature, dst, u, faces, face_flux(factor));
        });
    }

    void
    add_cell_losses(NodalVector &losses, const NodalVector &u) const override
    {
      add_face_losses(space, quadrature, losses, u, face_flux(1));
    }

    double
    explicit_radius(const NodalVector &u) const override
    {
      return advection_radius * max_cell_crossing_rate(u);
    }

  private:
    using Flags = dealii::EvaluationFlags::EvaluationFlags;

    /// The maximum over the nodes of sum_d |(J^-1 u)_d|, which is sum_d |u_d| / h_d on a box.
    double
    max_cell_crossing_rate(const NodalVector &u) const
    {
      const auto        &matrix_free = space.matrix_free();
      CellEvaluator<dim> velocity(space);

      double maximum = 0;
      for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
        {
          velocity.reinit(batch);
          velocity.gather_evaluate(u, Flags::values);

          Simd batch_maximum = 0.;
          for (unsigned int q = 0; q < velocity.n_q_points; ++q)
            {
              const auto unit_velocity = velocity.get_value(q) * velocity.inverse_jacobian(q);
              Simd       rate          = 0.;
              for (unsigned int d = 0; d < dim; ++d)
                rate += std::abs(unit_velocity[d]);
              batch_maximum = std::max(batch_maximum, rate);
            }
          for (unsigned int v = 0; v < matrix_free.n_active_entries_per_cell_batch(batch); ++v)
            maximum = std::max(maximum, batch_maximum[v]);
        }
      return dealii::Utilities::MPI::max(maximum, space.communicator());
    }

    void
    integrate_cells(NodalVector       &dst,
                    const NodalVector &u,
                    const double       factor,
                    const BatchRange  &cells) const
    {
      CellEvaluator<dim> velocity(space, quadrature);
      for (unsigned int batch = cells.first; batch < cells.second; ++batch)
        {
          velocity.reinit(batch);
          velocity.gather_evaluate(u, Flags::values | Flags::gradients);
          for (unsigned int q = 0; q < velocity.n_q_points; ++q)
            {
              const auto value = velocity.get_value(q);
              const auto wind  = (0.5 * factor) * value;
              velocity.submit_value_and_gradient(
                velocity.get_gradient(q) * wind, velocity.dyadic(-value, wind), q);
            }
          velocity.integrate_scatter(Flags::values | Flags::gradients, dst);
        }
    }

    const BrokenSpace<dim> &space;
    const unsigned int      quadrature;
    const double            upwind_factor;
    const double            advection_radius;
  };
} // namespace DGDissipation::internal

#endif
