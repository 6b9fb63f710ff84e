#ifndef dg_dissipation_terms_loops_h
#define dg_dissipation_terms_loops_h

#include <array>
#include <functional>
#include <utility>

#include "base/evaluator.h"
#include "viscous/dirichlet_values.h"
#include "viscous/numerical_trace.h"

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


  /// The values of a field on both sides of a batch of faces. Behind a wall lies its mirror image.
  template <int dim>
  class FaceSides
  {
  public:
    using Value = dealii::Tensor<1, dim, Simd>;

    /// Without @p walls there are inner faces only. Their @p data are in the points of the @p
    /// quadrature.
    FaceSides(const BrokenSpace<dim> &space,
              const unsigned int      quadrature,
              const ViscousForm<dim> *walls = nullptr,
              BoundaryTable<dim>      data  = {})
      : evaluators{{FaceEvaluator<dim>(space, quadrature, true),
                    FaceEvaluator<dim>(space, quadrature, false)}}
      , n_batches(walls != nullptr ? space.n_face_batches() :
                                     space.matrix_free().n_inner_face_batches())
      , space(space)
      , walls(walls)
      , dirichlet_values(std::move(data))
    {}

    void
    evaluate(const unsigned int new_batch, const NodalVector &u)
    {
      batch   = new_batch;
      n_sides = space.n_sides(batch);
      for (unsigned int side = 0; side < n_sides; ++side)
        {
          evaluators[side].reinit(batch);
          evaluators[side].gather_evaluate(u, dealii::EvaluationFlags::values);
        }
      if (n_sides == 1)
        wall = BoundaryTrace<dim>::of(*walls, space.matrix_free().get_boundary_id(batch), false);
    }

    /// u+ and u-.
    DEAL_II_ALWAYS_INLINE std::pair<Value, Value>
                          values(const unsigned int q) const
    {
      const Value plus = evaluators[0].get_value(q);
      if (n_sides == 2)
        return {plus, evaluators[1].get_value(q)};

      return {plus,
              plus - 2. * wall.penalized_part(plus - given(q), evaluators[0].normal_vector(q))};
    }

    /// The Dirichlet data on a boundary face, or zero.
    DEAL_II_ALWAYS_INLINE Value
    given(const unsigned int q) const
    {
      if (dirichlet_values.empty())
        return {};
      const std::size_t boundary_batch = batch - space.matrix_free().n_inner_face_batches();
      return dirichlet_values[boundary_batch * evaluators[0].n_q_points + q];
    }

    /**
     * Adds (f+, v+)_F + (f-, v-)_F, where `flux(batch, q, u+, u-, n)` gives the pair of f+ and f-
     * in one point.
     */
    template <typename Flux>
    void
    integrate(NodalVector &dst, const NodalVector &u, const BatchRange &faces, const Flux &flux)
    {
      for (unsigned int face = faces.first; face < faces.second; ++face)
        {
          evaluate(face, u);
          for (unsigned int q = 0; q < evaluators[0].n_q_points; ++q)
            {
              const auto [plus, minus] = values(q);
              const auto [on_plus, on_minus] =
                flux(batch, q, plus, minus, evaluators[0].normal_vector(q));
              evaluators[0].submit_value(on_plus, q);
              if (n_sides == 2)
                evaluators[1].submit_value(on_minus, q);
            }
          for (unsigned int side = 0; side < n_sides; ++side)
            evaluators[side].integrate_scatter(dealii::EvaluationFlags::values, dst);
        }
    }

    /// Adds half of (f+, u+)_F + (f-, u-)_F to each cell of each face, for such a @p flux.
    template <typename Flux>
    void
    add_losses(NodalVector &losses, const NodalVector &u, const Flux &flux)
    {
      for (unsigned int face = 0; face < n_batches; ++face)
        {
          evaluate(face, u);
          Simd loss = 0.;
          for (unsigned int q = 0; q < evaluators[0].n_q_points; ++q)
            {
              const auto [plus, minus] = values(q);
              const auto [on_plus, on_minus] =
                flux(batch, q, plus, minus, evaluators[0].normal_vector(q));
              loss += evaluators[0].JxW(q) * (on_plus * plus + on_minus * minus);
            }
          for (unsigned int side = 0; side < n_sides; ++side)
            space.add_to_cells(losses, batch, side, 0.5 * loss);
        }
    }

    std::array<FaceEvaluator<dim>, 2> evaluators;
    const unsigned int                n_batches;

  private:
    const BrokenSpace<dim>       &space;
    const ViscousForm<dim> *const walls;
    const BoundaryTable<dim>      dirichlet_values;

    unsigned int       batch = 0, n_sides = 0;
    BoundaryTrace<dim> wall;
  };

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

  /// Collective. What `term.add_cell_losses()` finds, by active cell index.
  template <int dim, typename Term>
  dealii::Vector<double>
  losses_by_cell(const BrokenSpace<dim> &space, const NodalVector &u, const Term &term)
  {
    NodalVector losses;
    space.initialize_cell_vector(losses);
    const ScopedGhosts ghosts(u);
    term.add_cell_losses(losses, u);
    losses.compress(dealii::VectorOperation::add);

    const auto            &loops = space.matrix_free();
    dealii::Vector<double> by_cell(space.dof_handler.get_triangulation().n_active_cells());
    for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
      for (unsigned int v = 0; v < loops.n_active_entries_per_cell_batch(batch); ++v)
        by_cell[loops.get_cell_iterator(batch, v)->active_cell_index()] =
          losses.local_element(space.cell_slot(batch * n_lanes + v));
    return by_cell;
  }
} // namespace DGDissipation::internal

#endif
