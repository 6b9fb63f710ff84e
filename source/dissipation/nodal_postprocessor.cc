#include "dissipation/nodal_postprocessor.h"

#include "base/collective.h"
#include "dissipation/cell_split.h"
#include "viscous/face_penalties.h"
#include "viscous/face_terms.h"
#include "viscous/lifting_traces.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// The two passes of one call.
    template <int dim, int n_components>
    class SplitPasses
    {
    public:
      using Trace = typename NodalPostprocessor<dim>::Trace;

      SplitPasses(const NodalForm<dim>          &form,
                  const CellPreconditioner<dim> &preconditioner,
                  const LiftingSpace             lifting,
                  const bool                     needs_flux,
                  std::vector<NodalVector>      &loads)
        : form(form)
        , space(form.space)
        , lifting(lifting)
        , loads(loads)
        , split(form, preconditioner, lifting, needs_flux)
        , sums(form.traits,
               form.form.viscosity,
               space.dof_handler.get_triangulation().n_active_cells())
      {}

      void
      run_on_faces(const NodalVector &u, const Trace *trace)
      {
        space.initialize_cell_vector(penalties);
        if (!form.form.wall_stress.empty())
          call_user(space.communicator(), [&] { add_wall_work(u); });
        if (!form.traits.has_faces())
          return;

        const ScopedGhosts           ghosts(u);
        FaceTerms<dim, n_components> terms(form, true);
        if (form.traits.lifting == SchemeTraits::Lifting::own_by_face)
          lift_face_by_face(terms, u);
        else
          lift(terms, u, trace, all_faces, loads);
        penalties.compress(VectorOperation::add);
      }

      FullSplit
      run_on_cells(const NodalVector &u, std::vector<NodalVector> *flux, const bool with_viscosity)
      {
        const auto &loops = space.matrix_free();
        for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
          {
            const CellNorms<Simd> norms = split.compute(batch, u, loads);
            if (flux != nullptr)
              split.store_flux(*flux, with_viscosity);
            for (unsigned int v = 0; v < loops.n_active_entries_per_cell_batch(batch); ++v)
              sums.add_cell(loops.get_cell_iterator(batch, v)->active_cell_index(),
                            {norms.flux[v],
                             norms.lifting[v],
                             norms.gradient[v],
                             norms.curl[v],
                             norms.divergence[v]},
                            penalties.local_element(space.cell_slot(batch * n_lanes + v)));
          }
        return sums.finish(split.converged, space.communicator());
      }

    private:
      static constexpr unsigned int all_faces = numbers::invalid_unsigned_int;

      /**
       * Sets @p targets to the loads from the faces that have the number @p face_no in their cells.
       * For all faces it adds up the penalty on the jumps, too.
       */
      void
      lift(FaceTerms<dim, n_components> &terms,
           const NodalVector            &u,
           const Trace                  *trace,
           const unsigned int            face_no,
           std::vector<NodalVector>     &targets)
      {
        for (NodalVector &load : targets)
          load = 0;

        const std::size_t n_points = terms.evaluators[0].n_q_points;
        for (unsigned int batch = 0; batch < form.tau.size(); ++batch)
          {
            terms.reinit(batch);
            const auto is_wanted = [&](const unsigned int side) {
              return side < terms.n_sides &&
                     (face_no == all_faces || terms.evaluators[side].get_face_no() == face_no);
            };
            if (!is_wanted(0) && !is_wanted(1))
              continue;

            terms.evaluate(&u, trace != nullptr ? &(*trace)[2 * n_points * batch] : nullptr);
            for (unsigned int side = 0; side < 2; ++side)
              {
                if (is_wanted(side) && face_no == all_faces)
                  add_face_terms(terms, batch, side);
                if (is_wanted(side) && !targets.empty())
                  add_load(terms, batch, side, targets);
              }
          }

        for (NodalVector &load : targets)
          load.compress(VectorOperation::add);
      }

      void
      add_face_terms(const FaceTerms<dim, n_components> &terms,
                     const unsigned int                  batch,
                     const unsigned int                  side)
      {
        const unsigned int n_faces = space.matrix_free().n_active_entries_per_face_batch(batch);
        const Simd         penalty = terms.penalty_term(side);
        space.add_to_cells(penalties, batch, side, penalty);
        sums.add_face(terms.n_sides == 1,
                      sum_lanes(penalty, n_faces),
                      sum_lanes(terms.consistency_term(side), n_faces),
                      sum_lanes(terms.boundary_power(), n_faces));
      }

      void
      add_wall_work(const NodalVector &u)
      {
        const auto                      &loops = space.matrix_free();
        FaceEvaluator<dim, n_components> face(space);
        for (unsigned int batch = loops.n_inner_face_batches(); batch < space.n_face_batches();
             ++batch)
          if (const auto stress = form.form.wall_stress.find(loops.get_boundary_id(batch));
              stress != form.form.wall_stress.end())
            {
              face.reinit(batch);
              face.gather_evaluate(u, EvaluationFlags::values);
              for (unsigned int v = 0; v < loops.n_active_entries_per_face_batch(batch); ++v)
                for (unsigned int q = 0; q < face.n_q_points; ++q)
                  {
                    const Tensor<1, dim> value = lane_of<dim>(face.get_value(q), v);
                    sums.wall +=
                      face.JxW(q)[v] * value *
                      stress->second({face_of(space, batch, v, 0),
                                      Point<dim>(lane_of<dim>(face.quadrature_point(q), v)),
                                      lane_of<dim>(face.normal_vector(q), v),
                                      value,
                                      value});
                  }
            }
      }

      void
      add_load(FaceTerms<dim, n_components> &terms,
               const unsigned int            batch,
               const unsigned int            side,
               std::vector<NodalVector>     &targets) const
      {
        // Both sides have the normal of the interior one.
        Simd factor = side == 0 ? 1. : -1.;
        if (!form.trace_factors.empty())
          factor *= form.trace_factors[batch][side];

        auto &face = terms.evaluators[side];
        if (form.traits.has_own_lifting())
          integrate_with_normal(face, factor, terms.defects[side], targets);
        else
          integrate_normal_part(
            face, lifting, terms.fluxes[side], factor, terms.defects[side], targets);
      }

      /// The penalty of BR2 is eta times the sum of the squares of these liftings.
      void
      lift_face_by_face(FaceTerms<dim, n_components> &terms, const NodalVector &u)
      {
        const double eta   = std::get<ConstantPenalty>(form.form.penalty).coefficient;
        const auto  &loops = space.matrix_free();
        for (NodalVector &load : loads)
          load = 0;

        std::vector<NodalVector> parts = loads;
        for (const unsigned int face_no : GeometryInfo<dim>::face_indices())
          {
            lift(terms, u, nullptr, face_no, parts);
            for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
              {
                const Simd square = split.compute_lifting(batch, parts);
                for (unsigned int lane = 0; lane < loops.n_active_entries_per_cell_batch(batch);
                     ++lane)
                  penalties.local_element(space.cell_slot(batch * n_lanes + lane)) +=
                    eta * square[lane];
              }
            for (std::size_t j = 0; j < loads.size(); ++j)
              loads[j] += parts[j];
          }
      }

      const NodalForm<dim>        &form;
      const BrokenSpace<dim>      &space;
      const LiftingSpace           lifting;
      std::vector<NodalVector>    &loads;
      CellSplit<dim, n_components> split;
      SplitSums                    sums;

      /// The penalty term of each cell.
      NodalVector penalties;
    };
  } // namespace

  template <int dim>
  NodalPostprocessor<dim>::NodalPostprocessor(const NodalForm<dim> &form,
                                              const LiftingSpace    lifting)
    : form(form)
    , lifting(form.traits.has_own_lifting() ? LiftingSpace::tensor_product : lifting)
  {
    if (!form.traits.has_own_lifting())
      check_lifting(form.space, lifting, form.form.stress);

    // Only a lifting that has a cell problem needs the modes of the stress.
    const bool solves = form.traits.lifting == SchemeTraits::Lifting::for_split;
    preconditioner    = std::make_unique<CellPreconditioner<dim>>(
      form.space,
      solves ? form.form.stress : Stress::gradient,
      solves && lifting == LiftingSpace::gradient ? &form.material : nullptr);
    if (form.traits.lifting != SchemeTraits::Lifting::none)
      loads.resize(n_lifting_fields(this->lifting, dim));
    for (NodalVector &load : loads)
      form.space.initialize_vector(load);
  }

  template <int dim>
  NodalPostprocessor<dim>::~NodalPostprocessor() = default;

  template <int dim>
  FullSplit
  NodalPostprocessor<dim>::compute(const NodalVector        &u,
                                   const Trace              *trace,
                                   std::vector<NodalVector> *flux,
                                   const bool                with_viscosity) const
  {
    if (flux != nullptr)
      {
        flux->resize(dim);
        for (NodalVector &column : *flux)
          form.space.initialize_vector(column);
      }

    return dispatch_components<dim>(form.space.local_space, [&](const auto n_components) {
      SplitPasses<dim, decltype(n_components)::value> passes(
        form, *preconditioner, lifting, flux != nullptr, loads);
      passes.run_on_faces(u, trace);
      return passes.run_on_cells(u, flux, with_viscosity);
    });
  }

  template <int dim>
  double
  NodalPostprocessor<dim>::tested_with(const NodalVector &u, const NodalVector &v) const
  {
    NodalVector work;
    form.space.initialize_vector(work);
    if (!form.traits.has_own_lifting())
      {
        form.apply_add(work, u, 1, true);
        return work * v;
      }

    // These forms have no operator, but they are symmetric, and their value is quadratic in u.
    double difference = 0;
    for (const double sign : {1., -1.})
      {
        work.copy_locally_owned_data_from(u);
        work.add(sign, v);
        const FullSplit split = compute(work);
        difference += sign * (split.physical + split.numerical);
      }
    return difference / 4;
  }

  template class NodalPostprocessor<1>;
  template class NodalPostprocessor<2>;
  template class NodalPostprocessor<3>;
} // namespace DGDissipation::internal
