#ifndef dg_dissipation_flow_discretization_h
#define dg_dissipation_flow_discretization_h

// SchemeSettings in the terms of the viscous operators and the postprocessor.

#include <dg_dissipation/viscous/viscous_form.h>

#include "base/broken_space.h"
#include "flow/settings.h"

namespace DGDissipation::internal
{
  template <int dim>
  LocalSpace
  velocity_space(const SchemeSettings &scheme)
  {
    return {scheme.degree, dim, scheme.method == Method::hdiv_hdg};
  }

  inline Scheme
  viscous_scheme(const SchemeSettings &scheme)
  {
    return scheme.method == Method::dg ? Scheme::sip : Scheme::hdiv_hdg;
  }

  /// Every face that is not periodic is a free-slip wall.
  template <int dim>
  ViscousForm<dim>
  make_viscous_form(const dealii::Triangulation<dim> &triangulation, const SchemeSettings &scheme)
  {
    ViscousForm<dim> form;
    form.scheme    = viscous_scheme(scheme);
    form.viscosity = scheme.viscosity;
    form.penalty   = ShapeAdaptedPenalty{scheme.penalty()};
    for (const dealii::types::boundary_id id : triangulation.get_boundary_ids())
      form.boundaries[id] = BoundaryType::free_slip;
    return form;
  }
} // namespace DGDissipation::internal

#endif
