#ifndef dg_dissipation_viscous_form_checks_h
#define dg_dissipation_viscous_form_checks_h

#include <dg_dissipation/dissipation/lifting_space.h>
#include <dg_dissipation/viscous/viscous_form.h>

#include <algorithm>
#include <set>
#include <string>

#include "base/broken_space.h"
#include "viscous/scheme_traits.h"

// What a ViscousForm cannot be combined with. Each function returns the cause, or nothing.

namespace DGDissipation::internal
{
  /// This one throws InputError.
  inline void
  check_lifting(const LiftingSpace lifting, const Stress stress)
  {
    if (lifting == LiftingSpace::tensor_product && stress != Stress::gradient)
      throw InputError("The tensor-product lifting is supported only for Stress::gradient. Use the "
                       "gradient lifting.");
  }

  inline std::string
  find_stress_misfit(const LocalSpace &space, const Stress stress)
  {
    return stress != Stress::gradient && space.n_components == 1 ?
             "A scalar has no stress but Stress::gradient." :
             "";
  }

  template <int dim>
  std::string
  find_scheme_misfit(const LocalSpace &local, const ViscousForm<dim> &form)
  {
    const SchemeTraits traits = traits_of(form.scheme);
    const std::string  name   = traits.name;


    if (!std::isfinite(form.viscosity) || form.viscosity < 0)
      return "The viscosity is negative or not finite.";
    if (traits.trace == SchemeTraits::Trace::tangential && !local.raviart_thomas)
      return name + " needs the element FE_RaviartThomasNodal.";
    if (traits.has_own_lifting() && local.raviart_thomas)
      return name + " needs Q_k elements.";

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

  /// @p ids are those of the boundary faces of this rank.
  template <int dim>
  std::string
  find_boundary_misfit(const unsigned int                          n_components,
                       const std::set<dealii::types::boundary_id> &ids,
                       const ViscousForm<dim>                     &form)
  {
    const SchemeTraits traits = traits_of(form.scheme);
    for (const auto &[id, stress] : form.wall_stress)
      {
        const std::string name = "The wall stress of boundary id " + std::to_string(id);
        if (!stress)
          return name + " is an empty function.";
        if (form.boundaries.count(id) > 0 && form.boundaries.at(id) == BoundaryType::dirichlet)
          return name + " needs the type free_slip or neumann.";
      }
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
            (form.conserved || function->n_components != form.components.size()))
          return name + " has " + std::to_string(function->n_components) +
                 " components, but the velocity has " + std::to_string(n_components) + ".";
      }

    for (const auto id : ids)
      if (form.boundaries.count(id) + form.component_boundaries.count(id) == 0)
        return "ViscousForm::boundaries has no entry for boundary id " + std::to_string(id) +
               ". If these faces are periodic, call Triangulation::add_periodicity().";
    return {};
  }
} // namespace DGDissipation::internal

#endif
