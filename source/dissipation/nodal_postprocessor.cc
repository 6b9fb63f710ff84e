#include "dissipation/nodal_postprocessor.h"

#include "base/errors.h"
#include "dissipation/cell_split.h"
#include "viscous/face_terms.h"
#include "viscous/lifting_traces.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// The two passes of one call. Its sums are local to the rank until finish().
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
      {}

      void
      run_on_faces(const NodalVector &u, const Trace *trace)
      {
        space.initialize_cell_vector(penalties);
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

      void
      run_on_cells(const NodalVector &u, std::vector<NodalVector> *flux)
      {
        result.physical_per_cell.reinit(space.dof_handler.get_triangulation().n_active_cells());
        result.numerical_per_cell.reinit(result.physical_per_cell.size());

        const auto &loops = space.matrix_free();
        for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
          {
            const CellNorms norms = split.compute(batch, u, loads);
            if (flux != nullptr)
              split.store_flux(*flux);
            for (unsigned int lane = 0; lane < loops.n_active_entries_per_cell_batch(batch); ++lane)
              add_cell(norms, batch, lane);
          }
        n_failures = split.converged ? 0 : 1;
      }

      NodalDissipation
      finish()
      {
        const std::array<double *, 8> parts{{&result.physical,
                                             &result.numerical,
                                             &result.physical_broken,
                                             &result.numerical_broken,
                                             &result.curl_squared,
                                             &result.divergence_squared,
                                             &result.boundary_power,
                                             &n_failures}};
        std::vector<double>           sums(parts.size());
        std::transform(parts.begin(), parts.end(), sums.begin(), [](double *p) { return *p; });
        Utilities::MPI::sum(sums, space.communicator(), sums);
        for (unsigned int i = 0; i < parts.size(); ++i)
          *parts[i] = sums[i];

        if (n_failures > 0)
          throw RunError("The lifting did not converge on a cell. The cell is too distorted, or "
                         "its viscosity vanishes where that of a face does not.");
        if (form.traits.has_own_lifting())
          result.numerical_broken = result.physical + result.numerical - result.physical_broken;
        return result;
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

            terms.read_dof_values(u);
            terms.evaluate(trace != nullptr ? &(*trace)[2 * n_points * batch] : nullptr);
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
        result.numerical_broken +=
          form.form.viscosity * sum_lanes(penalty + terms.consistency_term(side), n_faces);
        if (terms.n_sides == 1)
          result.boundary_power += form.form.viscosity * sum_lanes(terms.boundary_power(), n_faces);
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

      void
      add_cell(const CellNorms &norms, const unsigned int batch, const unsigned int lane)
      {
        const double nu       = form.form.viscosity;
        const double penalty  = penalties.local_element(space.cell_slot(batch * n_lanes + lane));
        const double physical = nu * norms.flux[lane];

        // LDG has the square of its lifting in the form already.
        const bool   is_ldg    = form.traits.lifting == SchemeTraits::Lifting::own;
        const double numerical = nu * (penalty - (is_ldg ? 0 : norms.lifting[lane]));

        result.physical += physical;
        result.numerical += numerical;
        result.physical_broken += nu * norms.gradient[lane];
        result.curl_squared += norms.curl[lane];
        result.divergence_squared += norms.divergence[lane];

        const auto index = space.matrix_free().get_cell_iterator(batch, lane)->active_cell_index();
        result.physical_per_cell[index] = physical;
        result.numerical_per_cell[index] =
          without_negative_round_off(numerical, nu * norms.lifting[lane]);
      }

      const NodalForm<dim>        &form;
      const BrokenSpace<dim>      &space;
      const LiftingSpace           lifting;
      std::vector<NodalVector>    &loads;
      CellSplit<dim, n_components> split;

      /// The penalty term of each cell.
      NodalVector      penalties;
      NodalDissipation result;
      double           n_failures = 0;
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
      solves && lifting == LiftingSpace::gradient && form.material.is_laplacian());
    if (form.traits.lifting != SchemeTraits::Lifting::none)
      loads.resize(n_lifting_fields(this->lifting, dim));
    for (NodalVector &load : loads)
      form.space.initialize_vector(load);
  }

  template <int dim>
  NodalPostprocessor<dim>::~NodalPostprocessor() = default;

  template <int dim>
  NodalDissipation
  NodalPostprocessor<dim>::compute(const NodalVector        &u,
                                   const Trace              *trace,
                                   std::vector<NodalVector> *flux) const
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
      passes.run_on_cells(u, flux);
      return passes.finish();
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

    // These forms have no operator, but they are symmetric, and total() is quadratic in u.
    double difference = 0;
    for (const double sign : {1., -1.})
      {
        work.copy_locally_owned_data_from(u);
        work.add(sign, v);
        difference += sign * compute(work).total();
      }
    return difference / 4;
  }

  template class NodalPostprocessor<1>;
  template class NodalPostprocessor<2>;
  template class NodalPostprocessor<3>;
} // namespace DGDissipation::internal
