#include "viscous/nodal_form.h"

#include "base/collective.h"
#include "viscous/face_penalties.h"
#include "viscous/face_terms.h"
#include "viscous/form_checks.h"
#include "viscous/viscosity_sampler.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  template <int dim>
  NodalForm<dim>::NodalForm(const BrokenSpace<dim> &space,
                            const ViscousForm<dim> &form,
                            const DoFHandler<dim>  *dof_handler)
    : space(space)
    , form(form)
    , traits(traits_of(form.scheme))
    , material{form.stress}
  {
    std::set<types::boundary_id> ids;
    for (unsigned int batch = space.matrix_free().n_inner_face_batches();
         batch < space.n_face_batches();
         ++batch)
      ids.insert(space.matrix_free().get_boundary_id(batch));
    throw_on_all_ranks(find_scheme_misfit(space.local_space, form), space.communicator());
    throw_on_all_ranks(find_boundary_misfit(space.local_space.n_components, ids, form),
                       space.communicator());
    if (form.variable_viscosity)
      {
        sampler = std::make_unique<ViscositySampler<dim>>(
          space, dof_handler != nullptr ? *dof_handler : space.dof_handler, this->form);
        sampler->sample(material);
      }
    tau           = compute_face_penalties(space, form, material);
    trace_factors = compute_trace_factors(space, form);
  }

  template <int dim>
  NodalForm<dim>::~NodalForm() = default;

  template <int dim>
  void
  NodalForm<dim>::update_viscosity()
  {
    if (!sampler)
      return;

    sampler->sample(spare);
    if (std::holds_alternative<ShapeAdaptedPenalty>(form.penalty))
      {
        const auto agree = [](const auto &a, const auto &b) {
          return std::equal(a.begin(), a.end(), b.begin());
        };
        const bool is_same =
          agree(spare.on_cells, material.on_cells) && agree(spare.on_faces, material.on_faces);
        if (Utilities::MPI::max(is_same ? 0 : 1, space.communicator()) > 0)
          tau = compute_face_penalties(space, form, spare);
      }
    std::swap(material, spare);
  }

  template <int dim>
  void
  NodalForm<dim>::vmult(NodalVector &dst, const NodalVector &src) const
  {
    dst = 0;
    apply_add(dst, src, 1);
  }

  template <int dim>
  void
  NodalForm<dim>::apply_add(NodalVector       &dst,
                            const NodalVector &src,
                            const double       factor,
                            const bool         with_dirichlet_values) const
  {
    dispatch_components<dim>(space.local_space, [&](const auto n_components) {
      CellEvaluator<dim, decltype(n_components)::value> cell(space);
      for (unsigned int batch = 0; batch < space.matrix_free().n_cell_batches(); ++batch)
        {
          cell.reinit(batch);
          cell.read_dof_values(src);
          apply_on_cell(cell, batch, factor);
          cell.distribute_local_to_global(dst);
        }
    });
    add_face_terms(dst, src, factor, with_dirichlet_values);
  }

  template <int dim>
  void
  NodalForm<dim>::add_face_terms(NodalVector       &dst,
                                 const NodalVector &src,
                                 const double       factor,
                                 const bool         with_dirichlet_values) const
  {
    dst.zero_out_ghost_values();
    if (!traits.has_faces())
      return;

    const ScopedGhosts ghosts(src);
    dispatch_components<dim>(space.local_space, [&](const auto n_components) {
      FaceTerms<dim, decltype(n_components)::value> faces(*this, with_dirichlet_values);
      for (unsigned int batch = 0; batch < tau.size(); ++batch)
        {
          faces.reinit(batch);
          faces.evaluate(&src);
          faces.integrate_scatter(factor * form.viscosity, dst);
        }
    });
    dst.compress(VectorOperation::add);
  }

  template class NodalForm<1>;
  template class NodalForm<2>;
  template class NodalForm<3>;
} // namespace DGDissipation::internal
