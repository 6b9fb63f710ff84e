#ifndef dg_dissipation_flow_discretization_h
#define dg_dissipation_flow_discretization_h

#include <memory>

#include "flow/scheme_settings.h"
#include "grid/mesh.h"
#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
  inline Scheme
  viscous_scheme(const SchemeSettings &scheme)
  {
    return scheme.method == Method::dg ? Scheme::sip : Scheme::hdiv_hdg;
  }

  /**
   * The nodal spaces and the viscous form of a scheme on a mesh. The postprocessor and the general
   * flow system share them, and with them the Jacobians of curved cells.
   */
  template <int dim>
  struct Discretization
  {
    /// The general system needs a pressure space as well.
    Discretization(const Mesh<dim>      &mesh,
                   const SchemeSettings &scheme,
                   const bool            for_general_system)
      : mesh(mesh)
      , scheme(scheme)
      , pressure_space(
          for_general_system && scheme.method == Method::dg ?
            std::make_unique<BrokenSpace<dim>>(
              *mesh.mapping, mesh.triangulation, LocalSpace{scheme.degree - 1, 1, false}) :
            nullptr)
      , space(*mesh.mapping,
              mesh.triangulation,
              {scheme.degree, dim, scheme.method == Method::hdiv_hdg},
              space_data())
      , form(space, viscous_form())
    {}

    ViscousForm<dim>
    viscous_form() const
    {
      ViscousForm<dim> result;
      result.scheme    = viscous_scheme(scheme);
      result.viscosity = scheme.viscosity;
      result.penalty   = ShapeAdaptedPenalty{scheme.penalty()};
      for (const dealii::types::boundary_id id : mesh.triangulation.get_boundary_ids())
        result.boundaries[id] = mesh.settings.axis(id / 2).is_no_slip() ? BoundaryType::dirichlet :
                                                                          BoundaryType::free_slip;
      return result;
    }

    /// The number in #space of the quadrature for convection.
    static constexpr unsigned int convection_quadrature = 1;

    const Mesh<dim>     &mesh;
    const SchemeSettings scheme;

    const std::unique_ptr<const BrokenSpace<dim>> pressure_space;
    const BrokenSpace<dim>                        space;
    const NodalForm<dim>                          form;

  private:
    typename BrokenSpace<dim>::AdditionalData
    space_data() const
    {
      typename BrokenSpace<dim>::AdditionalData data;
      data.n_q_points_1d.push_back(n_convection_points(scheme.method, scheme.degree));
      if (pressure_space)
        data.other_dof_handlers.push_back(&pressure_space->dof_handler);
      return data;
    }
  };
} // namespace DGDissipation::internal

#endif
