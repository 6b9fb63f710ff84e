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
      SplitPasses(const NodalForm<dim>     &form,
                  const LiftingSpace        lifting,
                  std::vector<NodalVector> &loads)
        : form(form)
        , space(form.space)
        , lifting(lifting)
        , loads(loads)
      {}

      void
      run_on_faces(const NodalVector &u, const typename NodalPostprocessor<dim>::Trace *trace)
      {
        space.initialize_cell_vector(penalties);
        if (form.form.scheme == Scheme::conforming)
          return;

        const ScopedGhosts ghosts(u);
        for (NodalVector &load : loads)
          load = 0;

        FaceTerms<dim, n_components> terms(form, true);
        const std::size_t            n_points = terms.evaluators[0].n_q_points;
        for (unsigned int batch = 0; batch < form.tau.size(); ++batch)
          {
            terms.reinit(batch);
            terms.read_dof_values(u);
            terms.evaluate(trace != nullptr ? &(*trace)[2 * n_points * batch] : nullptr);
            for (unsigned int side = 0; side < terms.n_sides; ++side)
              {
                const Simd penalty = terms.penalty_term(side);
                space.add_to_cells(penalties, batch, side, penalty);
                result.numerical_broken +=
                  form.form.viscosity *
                  sum_lanes(penalty + terms.consistency_term(side),
                            space.matrix_free().n_active_entries_per_face_batch(batch));
                if (!loads.empty())
                  integrate_normal_part(terms.evaluators[side],
                                        lifting,
                                        Simd(side == 0 ? 1. : -1.),
                                        terms.defects[side],
                                        loads);
              }
          }

        penalties.compress(VectorOperation::add);
        for (NodalVector &load : loads)
          load.compress(VectorOperation::add);
      }

      void
      run_on_cells(const NodalVector             &u,
                   const CellPreconditioner<dim> &preconditioner,
                   std::vector<NodalVector>      *flux)
      {
        result.physical_per_cell.reinit(space.dof_handler.get_triangulation().n_active_cells());
        result.numerical_per_cell.reinit(result.physical_per_cell.size());

        const auto                  &loops = space.matrix_free();
        CellSplit<dim, n_components> split(space, preconditioner, lifting, flux != nullptr);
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
        const std::array<double *, 7> parts{{&result.physical,
                                             &result.numerical,
                                             &result.physical_broken,
                                             &result.numerical_broken,
                                             &result.curl_squared,
                                             &result.divergence_squared,
                                             &n_failures}};
        std::vector<double>           sums(parts.size());
        std::transform(parts.begin(), parts.end(), sums.begin(), [](double *p) { return *p; });
        Utilities::MPI::sum(sums, space.communicator(), sums);
        for (unsigned int i = 0; i < parts.size(); ++i)
          *parts[i] = sums[i];

        if (n_failures > 0)
          throw RunError("The lifting did not converge on a cell. The cell is too distorted.");
        return result;
      }

    private:
      void
      add_cell(const CellNorms &norms, const unsigned int batch, const unsigned int lane)
      {
        const double nu        = form.form.viscosity;
        const double penalty   = penalties.local_element(space.cell_slot(batch * n_lanes + lane));
        const double physical  = nu * norms.flux[lane];
        const double numerical = nu * (penalty - norms.lifting[lane]);

        result.physical += physical;
        result.numerical += numerical;
        result.physical_broken += nu * norms.gradient[lane];
        result.curl_squared += norms.curl[lane];
        result.divergence_squared += norms.divergence[lane];

        const double round_off = 1e-12 * nu * norms.lifting[lane];
        const auto index = space.matrix_free().get_cell_iterator(batch, lane)->active_cell_index();
        result.physical_per_cell[index]  = physical < 0 && physical > -round_off ? 0 : physical;
        result.numerical_per_cell[index] = numerical < 0 && numerical > -round_off ? 0 : numerical;
      }

      const NodalForm<dim>     &form;
      const BrokenSpace<dim>   &space;
      const LiftingSpace        lifting;
      std::vector<NodalVector> &loads;

      /// The integral of tau |u - u^|^2 over the boundary of each cell.
      NodalVector      penalties;
      NodalDissipation result;
      double           n_failures = 0;
    };
  } // namespace

  template <int dim>
  NodalPostprocessor<dim>::NodalPostprocessor(const NodalForm<dim> &form,
                                              const LiftingSpace    lifting)
    : form(form)
    , lifting(lifting)
  {
    check_lifting(form.space, lifting);
    preconditioner = std::make_unique<CellPreconditioner<dim>>(form.space);
    if (form.form.scheme == Scheme::sip || form.form.scheme == Scheme::hdiv_hdg)
      loads.resize(n_lifting_fields(lifting, dim));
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
      SplitPasses<dim, decltype(n_components)::value> passes(form, lifting, loads);
      passes.run_on_faces(u, trace);
      passes.run_on_cells(u, *preconditioner, flux);
      return passes.finish();
    });
  }

  template class NodalPostprocessor<1>;
  template class NodalPostprocessor<2>;
  template class NodalPostprocessor<3>;
} // namespace DGDissipation::internal
