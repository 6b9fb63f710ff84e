#ifndef dg_dissipation_flow_gauges_h
#define dg_dissipation_flow_gauges_h

#include "flow/diagnostics.h"
#include "flow/flow_settings.h"
#include "flow/measurements.h"
#include "flow/pressure_forces.h"
#include "flow/probes.h"

namespace DGDissipation::internal
{
  /// The probes of a run, and the forces on its named boundaries. Functions are collective.
  template <int dim>
  class Gauges
  {
  public:
    /// Throws InputError for a probe outside the domain.
    Gauges(const Discretization<dim> &discretization, const FlowSettings &settings)
      : discretization(discretization)
      , settings(settings)
      , probes(discretization, settings.probes)
    {
      if (!settings.mesh.boundaries.empty())
        pressure_forces.emplace(discretization);
    }

    bool
    empty() const
    {
      return !pressure_forces && settings.probes.empty();
    }

    /// @p force is the argument of FlowSystem::compute_pressure(). The bulk velocity is left out.
    Measurements
    read(const FlowSystem<dim> &system,
         Diagnostics<dim>      &diagnostics,
         const NodalVector     &nodal,
         NodalVector            force,
         const double           time) const
    {
      NodalVector pressure(nodal);
      system.compute_pressure(pressure, force);

      const std::vector<Boundary> &named = settings.mesh.boundaries;
      Measurements                 result;
      result.probes = probes.evaluate(nodal, pressure);
      result.forces.resize(named.size());
      if (!pressure_forces)
        return result;

      NodalVector &gradient = force;
      if (settings.scheme.method == Method::hdiv_hdg)
        {
          NodalVector slope(force);
          system.project(slope);
          gradient -= slope;
        }

      const auto friction = diagnostics.compute_friction(nodal, time);
      for (const auto &[id, boundary] : discretization.mesh.boundaries)
        if (const Boundary *own = settings.mesh.find_boundary(boundary.name);
            own != nullptr && boundary.kind != BoundaryKind::outflow)
          {
            std::array<double, 3> &sum = result.forces[own - named.data()];
            sum                        = pressure_forces->on(id, system, gradient, pressure);
            for (unsigned int d = 0; d < dim; ++d)
              sum[d] += friction.at(id)[d];
          }
      return result;
    }

  private:
    const Discretization<dim>         &discretization;
    const FlowSettings                &settings;
    const Probes<dim>                  probes;
    std::optional<PressureForces<dim>> pressure_forces;
  };
} // namespace DGDissipation::internal

#endif
