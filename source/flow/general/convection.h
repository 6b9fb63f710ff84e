#ifndef dg_dissipation_flow_general_convection_h
#define dg_dissipation_flow_general_convection_h

#include "base/evaluator.h"
#include "flow/box/cells/symbols.h"
#include "flow/general/general_term.h"
#include "terms/convective_form.h"

namespace DGDissipation::internal
{
  /// The convective term, with the limit that it sets to the time step.
  template <int dim>
  class Convection final : public GeneralTerm
  {
  public:
    /// @p quadrature is the number in @p space of the rule with n_convection_points().
    Convection(const BrokenSpace<dim>    &space,
               const unsigned int         quadrature,
               const SchemeSettings      &scheme,
               const OpenBoundaries<dim> &open)
      : space(space)
      , form{space, quadrature, scheme.upwind_factor, &open}
      , advection_radius(box::advection_radius(scheme))
    {}

    void
    apply_add(NodalVector       &dst,
              const NodalVector &u,
              const double       factor,
              BoundaryExchange  *exchange) const override
    {
      form.apply_add(dst, u, factor, exchange);
    }

    void
    add_cell_losses(NodalVector &losses, const NodalVector &u) const override
    {
      form.add_cell_losses(losses, u);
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

    const BrokenSpace<dim>   &space;
    const ConvectiveForm<dim> form;
    const double              advection_radius;
  };
} // namespace DGDissipation::internal

#endif
