#ifndef dg_dissipation_flow_deformed_deformed_geometry_h
#define dg_dissipation_flow_deformed_deformed_geometry_h

#include <array>
#include <vector>

#include "flow/box/box_operator.h"
#include "grid/mesh_settings.h"

namespace DGDissipation::internal::box
{
  /// Points on each axis of a cell, with what the nodal basis and the deformation are there.
  struct AxisPoints
  {
    /// A matrix and its transpose.
    using Pair = std::array<SmallMatrix, 2>;

    std::vector<double> coordinates, weights;

    /// From the nodes to the points.
    Pair values;

    /// Of Gauss points, from the points to themselves. Of the two ends, from the nodes.
    Pair derivative;

    /// PiecewiseSine::derivatives() by axis, then by cell and point.
    std::array<std::vector<std::array<double, 3>>, 3> sines;
  };

  /**
   * The deformation of a box is a product of functions of one coordinate, as is the mapping that
   * interpolates it. So tables along the axes give it in any point, and no cell stores any.
   */
  struct DeformedGeometry
  {
    /// The mapping has the @p degree.
    DeformedGeometry(const BoxOperator &box, const MeshSettings &settings, unsigned int degree);

    const BoxGrid     &grid;
    const BoxGeometry &bricks;
    const CellLayout   layout;

    /// The vector a of Frame.
    std::array<double, 3> amplitude{};

    AxisPoints nodes, ends, for_convection, for_functions;
  };
} // namespace DGDissipation::internal::box

#endif
