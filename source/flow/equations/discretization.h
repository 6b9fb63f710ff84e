#ifndef dg_dissipation_flow_equations_discretization_h
#define dg_dissipation_flow_equations_discretization_h

#include <memory>
#include <optional>

#include "base/index_range.h"
#include "flow/equations/boundary_table.h"
#include "flow/equations/scheme_settings.h"
#include "grid/mesh.h"
#include "terms/convective_form.h"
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
   * flow system share them, and with them the Jacobians of curved cells. A run on a box may need
   * no more than the numbering of the nodes, so the rest is built on first use, which is
   * collective.
   */
  template <int dim>
  class Discretization
  {
  public:
    /// The general system needs a pressure space as well.
    Discretization(const Mesh<dim>      &mesh,
                   const SchemeSettings &scheme,
                   const bool            for_general_system)
      : mesh(mesh)
      , scheme(scheme)
      , local_space{scheme.degree, dim, scheme.method == Method::hdiv_hdg}
      , for_general_system(for_general_system)
      , nodal_dofs(std::make_shared<dealii::DoFHandler<dim>>(mesh.triangulation))
    {
      check_index_range(dim * std::pow(local_space.n_nodes_1d(), dim) *
                          mesh.triangulation.n_global_active_cells(),
                        dealii::Utilities::MPI::n_mpi_processes(communicator()));
      distribute_nodal_dofs(*nodal_dofs, local_space);
    }

    const dealii::DoFHandler<dim> &
    dofs() const
    {
      return *nodal_dofs;
    }

    MPI_Comm
    communicator() const
    {
      return compatibility::communicator(mesh.triangulation);
    }

    /// Without the ghost entries that the integrals of space() need.
    void
    initialize_vector(NodalVector &nodal) const
    {
      nodal.reinit(dofs().locally_owned_dofs(), communicator());
    }

    const BrokenSpace<dim> &
    space() const
    {
      if (!velocities)
        velocities.emplace(*mesh.mapping, mesh.triangulation, local_space, space_data());
      return *velocities;
    }

    /// Of Method::dg. The MatrixFree of space() knows it by the number 1.
    const BrokenSpace<dim> &
    pressure_space() const
    {
      if (!pressures)
        pressures.emplace(
          *mesh.mapping, mesh.triangulation, LocalSpace{scheme.degree - 1, 1, false});
      return *pressures;
    }

    const NodalForm<dim> &
    form() const
    {
      if (!nodal_form)
        nodal_form.emplace(space(), viscous_form());
      return *nodal_form;
    }

    ViscousForm<dim>
    viscous_form() const
    {
      ViscousForm<dim> result;
      result.scheme    = viscous_scheme(scheme);
      result.viscosity = scheme.viscosity;
      result.penalty   = ShapeAdaptedPenalty{scheme.penalty()};
      for (const auto &[id, boundary] : mesh.boundaries)
        result.boundaries[id] = boundary.kind == BoundaryKind::outflow   ? BoundaryType::neumann :
                                boundary.kind == BoundaryKind::free_slip ? BoundaryType::free_slip :
                                                                           BoundaryType::dirichlet;
      return result;
    }

    /// Hands the present data to form() and to #open_boundaries.
    void
    take_boundary_values(const BoundaryData &boundary) const
    {
      if (!boundary.does_work())
        return;
      form();
      nodal_form->given_values = tabulate_boundary(space(), 0, boundary.values);
      open_boundaries          = {boundary.crossed,
                                  boundary.outflows,
                                  tabulate_boundary(space(), convection_quadrature, boundary.values)};
    }

    /// The number in space() of the quadrature for convection.
    static constexpr unsigned int convection_quadrature = 1;

    const Mesh<dim>     &mesh;
    const SchemeSettings scheme;
    const LocalSpace     local_space;

    mutable OpenBoundaries<dim> open_boundaries;

  private:
    typename BrokenSpace<dim>::AdditionalData
    space_data() const
    {
      typename BrokenSpace<dim>::AdditionalData data;
      data.nodal_dofs = nodal_dofs;
      if (for_general_system || scheme.upwind_factor != 0 || mesh.settings.can_be_crossed())
        data.n_q_points_1d.push_back(n_convection_points(scheme.method, scheme.degree));
      if (for_general_system && scheme.method == Method::dg)
        data.other_dof_handlers.push_back(&pressure_space().dof_handler);
      return data;
    }

    const bool                                     for_general_system;
    const std::shared_ptr<dealii::DoFHandler<dim>> nodal_dofs;

    mutable std::optional<BrokenSpace<dim>> pressures, velocities;
    mutable std::optional<NodalForm<dim>>   nodal_form;
  };
} // namespace DGDissipation::internal

#endif
