#ifndef dg_dissipation_flow_measurements_h
#define dg_dissipation_flow_measurements_h

#include <array>
#include <vector>

namespace DGDissipation::internal
{
  /// What a run records at each row besides its energy budget.
  struct Measurements
  {
    /// That of the fluid on each of MeshSettings::boundaries.
    std::vector<std::array<double, 3>> forces;

    /// The velocity in each of FlowSettings::probes, with the pressure as its last entry.
    std::vector<std::array<double, 4>> probes;

    std::array<double, 3> bulk_velocity{};
  };
} // namespace DGDissipation::internal

#endif
