#ifndef dg_dissipation_flow_equations_force_h
#define dg_dissipation_flow_equations_force_h

#include <array>
#include <functional>
#include <vector>

namespace DGDissipation::internal
{
  /// A body force per unit mass.
  struct Force
  {
    /// Functions of the point and the time. There are none without a force.
    std::vector<std::function<double(const std::array<double, 3> &, double)>> components;

    /// A force that is known to lack one of these is cheaper.
    bool varies_in_space = true, varies_in_time = true;
  };
} // namespace DGDissipation::internal

#endif
