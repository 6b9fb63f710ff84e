#ifndef dg_dissipation_flow_general_loops_h
#define dg_dissipation_flow_general_loops_h

#include <array>
#include <functional>
#include <utility>

#include "base/evaluator.h"

namespace DGDissipation::internal
{
  using BatchRange = std::pair<unsigned int, unsigned int>;
  using RangeWork  = std::function<void(const BatchRange &)>;

  /// MatrixFree::loop() for work that reads @p src and adds to @p dst.
  template <int dim>
  void
  add_integrals(const BrokenSpace<dim> &space,
                NodalVector            &dst,
                const NodalVector      &src,
                const RangeWork        &on_cells,
                const RangeWork        &on_faces,
                const RangeWork        &on_walls = {})
  {
    const auto adapt = [](const RangeWork &work) {
      return [&work](const auto &, NodalVector &, const NodalVector &, const BatchRange &range) {
        if (work)
          work(range);
      };
    };
    space.matrix_free().template loop<NodalVector, NodalVector>(
      adapt(on_cells), adapt(on_faces), adapt(on_walls), dst, src);
  }

  /**
   * Adds (f+, v+)_F + (f-, v-)_F on inner faces, where `flux(batch, u+, u-, n)` gives the pair of
   * f+ and f- in one point.
   */
  template <int dim, typename Flux>
  void
  integrate_face_fluxes(const BrokenSpace<dim> &space,
                        const unsigned int      quadrature,
                        NodalVector            &dst,
                        const NodalVector      &u,
                        const BatchRange       &faces,
                        const Flux             &flux)
  {
    FaceEvaluator<dim> plus(space, quadrature, true);
    FaceEvaluator<dim> minus(space, quadrature, false);
    for (unsigned int batch = faces.first; batch < faces.second; ++batch)
      {
        for (auto *side : {&plus, &minus})
          {
            side->reinit(batch);
            side->gather_evaluate(u, dealii::EvaluationFlags::values);
          }
        for (unsigned int q = 0; q < plus.n_q_points; ++q)
          {
            const auto [flux_plus, flux_minus] =
              flux(batch, plus.get_value(q), minus.get_value(q), plus.normal_vector(q));
            plus.submit_value(flux_plus, q);
            minus.submit_value(flux_minus, q);
          }
        for (auto *side : {&plus, &minus})
          side->integrate_scatter(dealii::EvaluationFlags::values, dst);
      }
  }

  /// Adds half of (f+, u+)_F + (f-, u-)_F to each of the two cells, for such a @p flux.
  template <int dim, typename Flux>
  void
  add_face_losses(const BrokenSpace<dim> &space,
                  const unsigned int      quadrature,
                  NodalVector            &losses,
                  const NodalVector      &u,
                  const Flux             &flux)
  {
    std::array<FaceEvaluator<dim>, 2> sides{
      {FaceEvaluator<dim>(space, quadrature, true), FaceEvaluator<dim>(space, quadrature, false)}};
    for (unsigned int batch = 0; batch < space.matrix_free().n_inner_face_batches(); ++batch)
      {
        for (FaceEvaluator<dim> &side : sides)
          {
            side.reinit(batch);
            side.gather_evaluate(u, dealii::EvaluationFlags::values);
          }
        Simd loss = 0.;
        for (unsigned int q = 0; q < sides[0].n_q_points; ++q)
          {
            const auto plus = sides[0].get_value(q), minus = sides[1].get_value(q);
            const auto [on_plus, on_minus] = flux(batch, plus, minus, sides[0].normal_vector(q));
            loss += sides[0].JxW(q) * (on_plus * plus + on_minus * minus);
          }
        for (unsigned int side = 0; side < 2; ++side)
          space.add_to_cells(losses, batch, side, 0.5 * loss);
      }
  }

  /// Adds one value per lane to the entries of a batch of cells.
  template <int dim>
  void
  add_to_cell_batch(const BrokenSpace<dim> &space,
                    NodalVector            &cell_vector,
                    const unsigned int      batch,
                    const Simd             &values)
  {
    for (unsigned int v = 0; v < space.matrix_free().n_active_entries_per_cell_batch(batch); ++v)
      cell_vector.local_element(space.cell_slot(batch * n_lanes + v)) += values[v];
  }
} // namespace DGDissipation::internal

#endif
