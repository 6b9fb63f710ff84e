#ifndef dg_dissipation_flow_box_direct_axis_waves_h
#define dg_dissipation_flow_box_direct_axis_waves_h

#include <array>
#include <vector>

#include "flow/box/cells/symbols.h"
#include "grid/axis.h"

namespace DGDissipation::internal::box
{
  /**
   * The waves on an axis of equal cells: Hartley's if it is periodic, and those of the cosine and
   * sine transforms between two ends. There are as many waves as faces. With an outflow at one end
   * only, they are odd multiples of a quarter wave, and the last one is zero.
   */
  struct AxisWaves
  {
    explicit AxisWaves(const Axis &axis);

    std::vector<double> angles;

    /**
     * For each Pattern, a square matrix with a row per wave, and its transpose. They are
     * orthogonal, up to the factor that lets a wall count as half a face with two sides.
     */
    std::array<SmallMatrix, 3> forward, backward;
  };
} // namespace DGDissipation::internal::box

#endif
