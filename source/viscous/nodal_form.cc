#include "viscous/nodal_form.h"

#include "base/collective_error.h"
#include "viscous/face_penalties.h"
#include "viscous/face_terms.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    std::string
    find_misfit(const BrokenSpace<dim> &space, const ViscousForm<dim> &form)
    {
      if (!std::isfinite(form.viscosity) || form.viscosity < 0)
        return "The viscosity is negative or not finite.";
      if (form.scheme == Scheme::hdiv_hdg && !space.local_space.raviart_thomas)
        return "Scheme::hdiv_hdg needs the element FE_RaviartThomasNodal.";
      if (form.scheme == Scheme::conforming)
        return {};

      for (const auto &[id, function] : form.dirichlet_values)
        {
          const std::string name = "The Dirichlet function of boundary id " + std::to_string(id);
          if (form.boundaries.count(id) == 0 || form.boundaries.at(id) != BoundaryType::dirichlet)
            return name + " belongs to no boundary of the type dirichlet.";
          if (function == nullptr)
            return name + " is a null pointer.";
          if (function->n_components != space.local_space.n_components &&
              function->n_components != form.components.size())
            return name + " has " + std::to_string(function->n_components) +
                   " components, but the velocity has " +
                   std::to_string(space.local_space.n_components) + ".";
        }

      const auto &loops = space.matrix_free();
      for (unsigned int batch = loops.n_inner_face_batches(); batch < space.n_face_batches();
           ++batch)
        if (const auto id = loops.get_boundary_id(batch); form.boundaries.count(id) == 0)
          return "ViscousForm::boundaries has no entry for boundary id " + std::to_string(id) +
                 ". If these faces are periodic, call Triangulation::add_periodicity().";
      return {};
    }

    template <int dim, int n_components>
    void
    add_form(const NodalForm<dim> &form,
             NodalVector          &dst,
             const NodalVector    &src,
             const double          factor,
             const bool            with_dirichlet_values)
    {
      CellEvaluator<dim, n_components> cell(form.space);
      const Simd                       weight = factor;
      for (unsigned int batch = 0; batch < form.space.matrix_free().n_cell_batches(); ++batch)
        {
          cell.reinit(batch);
          cell.gather_evaluate(src, EvaluationFlags::gradients);
          for (unsigned int q = 0; q < cell.n_q_points; ++q)
            cell.submit_gradient(weight * cell.get_gradient(q), q);
          cell.integrate_scatter(EvaluationFlags::gradients, dst);
        }

      if (form.form.scheme == Scheme::conforming)
        return;
      FaceTerms<dim, n_components> faces(form, with_dirichlet_values);
      for (unsigned int batch = 0; batch < form.tau.size(); ++batch)
        {
          faces.reinit(batch);
          faces.read_dof_values(src);
          faces.evaluate();
          faces.integrate_scatter(factor, dst);
        }
    }
  } // namespace

  template <int dim>
  NodalForm<dim>::NodalForm(const BrokenSpace<dim> &space, const ViscousForm<dim> &form)
    : space(space)
    , form(form)
  {
    throw_on_all_ranks(find_misfit(space, form), space.communicator());
    tau = compute_face_penalties(space, form);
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
    const ScopedGhosts ghosts(src);
    dst.zero_out_ghost_values();
    dispatch_components<dim>(space.local_space, [&](const auto n_components) {
      add_form<dim, decltype(n_components)::value>(
        *this, dst, src, factor * form.viscosity, with_dirichlet_values);
    });
    dst.compress(VectorOperation::add);
  }

  template class NodalForm<1>;
  template class NodalForm<2>;
  template class NodalForm<3>;
} // namespace DGDissipation::internal
