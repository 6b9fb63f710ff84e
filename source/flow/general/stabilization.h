#ifndef dg_dissipation_flow_general_stabilization_h
#define dg_dissipation_flow_general_stabilization_h

#include "base/evaluator.h"
#include "flow/equations/scheme_settings.h"
#include "flow/general/general_term.h"
#include "terms/penalties.h"
#include "terms/penalty_form.h"
#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
  /// The penalties j_h on the divergence and on the normal jump. See TermSettings.
  template <int dim>
  class Stabilization final : public GeneralTerm
  {
  public:
    Stabilization(const NodalForm<dim> &viscous, const SchemeSettings &scheme)
      : space(viscous.space)
      , scheme(scheme)
      , form(space, viscous.form)
    {
      form.given_values = &viscous.given_values;
      form.divergence.resize(space.matrix_free().n_cell_batches());
      form.normal_jump.reinit(space.n_face_batches(), 1);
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

  private:
    /// Takes U_K from @p u, or sets it to one if @p u is null.
    void
    update(const NodalVector *u)
    {
      speeds.zero_out_ghost_values();
      CellEvaluator<dim> velocity(space);
      for (unsigned int batch = 0; batch < form.divergence.size(); ++batch)
        {
          velocity.reinit(batch);
          if (u != nullptr)
            velocity.gather_evaluate(*u, dealii::EvaluationFlags::values);
          Simd volume = 0., square = 0.;
          for (unsigned int q = 0; q < velocity.n_q_points; ++q)
            {
              volume += velocity.JxW(q);
              square += velocity.JxW(q) * (u != nullptr ? velocity.get_value(q).norm_square() : 1.);
            }
          for (unsigned int v = 0; v < space.matrix_free().n_active_entries_per_cell_batch(batch);
               ++v)
            {
              const double speed = std::sqrt(square[v] / volume[v]);
              speeds.local_element(space.cell_slot(batch * n_lanes + v)) = speed;
              form.divergence[batch][v]                                  = divergence_weight(
                scheme.divergence_penalty, speed, resolved_length(volume[v], dim, scheme.degree));
            }
        }

      speeds.update_ghost_values();
      for (unsigned int batch = 0; batch < space.n_face_batches(); ++batch)
        form.normal_jump(batch, 0) =
          normal_jump_weight(scheme.normal_jump_penalty,
                             space.read_from_cells(speeds, batch, 0),
                             space.read_from_cells(speeds, batch, space.n_sides(batch) - 1));
    }

    const BrokenSpace<dim> &space;
    const SchemeSettings    scheme;
    PenaltyForm<dim>        form;

    /// U_K, on ghost cells too.
    NodalVector speeds;
  };
} // namespace DGDissipation::internal

#endif
