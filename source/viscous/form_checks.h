#ifndef dg_dissipation_viscous_form_checks_h
#define dg_dissipation_viscous_form_checks_h

#include <dg_dissipation/viscous/viscous_form.h>

#include <deal.II/matrix_free/matrix_free.h>

#include <algorithm>
#include <string>

#include "base/broken_space.h"

#include "viscous/scheme_traits.h"

// What a ViscousForm cannot be combined with. Each function returns the cause, or nothing.

namespace DGDissipation::internal
{
  inline std::string
  find_stress_misfit(const LocalSpace &space, const Stress stress)
  {
    return stress != Stress::gradient && space.n_components == 1 ?
             "A scalar has no stress but Stress::gradient." :
             "";
  }

  template <int dim>
  std::string
  find_scheme_misfit(const BrokenSpace<dim> &space, const ViscousForm<dim> &form)
  {
    const SchemeTraits traits = traits_of(form.scheme);
    const std::string  name   = traits.name;
    const LocalSpace  &local  = space.local_space;

    if (!std::isfinite(form.viscosity) || form.viscosity < 0)
      return "The viscosity is negative or not finite.";
    if (traits.trace == SchemeTraits::Trace::tangential && !local.raviart_thomas)
      return name + " needs the element FE_RaviartThomasNodal.";
    if (traits.has_own_lifting() && local.raviart_thomas)
      return name + " needs Q_k elements.";
    if (traits.has_own_lifting() &&
        space.matrix_free().get_shape_info().data.front().n_q_points_1d != local.n_nodes_1d())
      return name + " is supported only with n_q_points_1d = degree + 1, which is the default.";

    const bool has_jump_penalty = traits.trace == SchemeTraits::Trace::mean &&
                                  traits.lifting != SchemeTraits::Lifting::own_by_face;
    if (!std::isfinite(form.normal_penalty_factor) || form.normal_penalty_factor < 0)
      return "ViscousForm::normal_penalty_factor is negative or not finite.";
    if (form.normal_penalty_factor != 1 && (!has_jump_penalty || local.n_components == 1))
      return "ViscousForm::normal_penalty_factor needs a vector, and a scheme with a penalty on "
             "its jump.";
    if (form.trace_weight && form.scheme != Scheme::ldg)
      return "ViscousForm::trace_weight belongs to Scheme::ldg.";
    return find_stress_misfit(local, form.stress);
  }

  template <int dim>
  std::string
  find_boundary_misfit(const BrokenSpace<dim> &space, const ViscousForm<dim> &form)
  {
    const SchemeTraits traits       = traits_of(form.scheme);
    const unsigned int n_components = space.local_space.n_components;
    if (!traits.has_faces() || traits.trace == SchemeTraits::Trace::supplied)
      return {};

    for (const auto &[id, types] : form.component_boundaries)
      {
        const std::string name =
          "The entry of ViscousForm::component_boundaries for id " + std::to_string(id);
        if (n_components == 1 || traits.is_hybrid())
          return name + " needs a vector, and another scheme than Scheme::hdiv_hdg.";
        if (form.boundaries.count(id) > 0)
          return name + " is in ViscousForm::boundaries too.";
        if (std::count(types.begin(), types.end(), BoundaryType::free_slip) > 0)
          return name + " has the type free_slip, which is none of a single component.";
      }

    for (const auto &[id, function] : form.dirichlet_values)
      {
        const std::string name = "The Dirichlet function of boundary id " + std::to_string(id);
        if (form.component_boundaries.count(id) == 0 &&
            (form.boundaries.count(id) == 0 || form.boundaries.at(id) != BoundaryType::dirichlet))
          return name + " belongs to no boundary of the type dirichlet.";
        if (function == nullptr)
          return name + " is a null pointer.";
        if (function->n_components != n_components &&
            function->n_components != form.components.size())
          return name + " has " + std::to_string(function->n_components) +
                 " components, but the velocity has " + std::to_string(n_components) + ".";
      }

    const auto &loops = space.matrix_free();
    for (unsigned int batch = loops.n_inner_face_batches(); batch < space.n_face_batches(); ++batch)
      if (const auto id = loops.get_boundary_id(batch);
          form.boundaries.count(id) + form.component_boundaries.count(id) == 0)
        return "ViscousForm::boundaries has no entry for boundary id " + std::to_string(id) +
               ". If these faces are periodic, call Triangulation::add_periodicity().";
    return {};
  }
} // namespace DGDissipation::internal

#endif
