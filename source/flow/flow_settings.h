#ifndef dg_dissipation_flow_flow_settings_h
#define dg_dissipation_flow_flow_settings_h

#include <dg_dissipation/dissipation/lifting_space.h>

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "flow/equations/scheme_settings.h"
#include "grid/given_field.h"
#include "grid/mesh_settings.h"

namespace DGDissipation::internal
{
  enum class TimeIntegrator
  {
    explicit_runge_kutta,
    /// The stiff terms are implicit, the others explicit.
    imex
  };

  /// The discretization in time.
  struct TimeSettings
  {
    TimeIntegrator integrator = TimeIntegrator::explicit_runge_kutta;

    /// The largest step. Without one, StepControl meets the #tolerance.
    std::optional<double> time_step;
    double                tolerance = 0.005;

    /// For the rate at which a boundary velocity changes, which only the output needs.
    double difference_step = 1e-6;
  };

  /// Everything that defines a run, apart from the initial velocity.
  struct FlowSettings
  {
    MeshSettings   mesh;
    SchemeSettings scheme;
    TimeSettings   time;
    GivenField     force;
    LiftingSpace   lifting = LiftingSpace::gradient;

    /// The mean velocity that TermSettings::holds_flow_rate keeps. Without one, that of the start
    /// along x.
    std::optional<std::array<double, 3>> bulk_velocity = {};

    std::vector<std::array<double, 3>> probes = {};

    /// See Driving::set_power().
    double forcing_power = 0;

    /// The unit vector along which the flow rate is held.
    std::array<double, 3>
    held_direction() const
    {
      const auto [u, v, w] = bulk_velocity.value_or(std::array<double, 3>());
      const double speed   = std::hypot(u, v, w);
      if (speed == 0)
        return {{1, 0, 0}};
      return {{u / speed, v / speed, w / speed}};
    }

    /// Sets #force, and tells the #scheme.
    void
    set_force(const GivenField &given)
    {
      force            = given;
      scheme.has_force = !force.components.empty() || forcing_power > 0;
    }

    void
    set_forcing_power(const double power)
    {
      forcing_power    = power;
      scheme.has_force = !force.components.empty() || forcing_power > 0;
    }
  };

  /// Throws InputError for a scheme that the solver does not have.
  void
  check_settings(const FlowSettings &settings);


  /// Whether the mesh is no box, mapped or not, or the run has a term that its kernels lack.
  bool
  needs_general_system(const FlowSettings &settings);

  /**
   * Says so if the penalty is too small for the numerical dissipation to be non-negative. The mesh
   * raises the threshold of a box by @p shape_factor.
   */
  std::vector<std::string>
  penalty_warnings(const FlowSettings &settings, double shape_factor);

  /// Says so if a flow with this @p mean and kinetic @p energy does not run along x, where it is
  /// held.
  std::vector<std::string>
  flow_rate_warnings(const std::array<double, 3> &mean, double energy);

  /// The bytes that the ranks of a FlowSolver need together, beyond start-up.
  double
  estimate_solver_memory(const FlowSettings &settings,
                         unsigned int        dim,
                         double              n_cells,
                         unsigned int        n_ranks);
} // namespace DGDissipation::internal

#endif
