#ifndef dg_dissipation_flow_deformed_point_values_h
#define dg_dissipation_flow_deformed_point_values_h

#include <vector>

#include "flow/deformed/deformed_geometry.h"

namespace DGDissipation::internal::box
{
  /**
   * Sum factorization between the nodes of a batch of cells and a lattice of points, which lie in
   * the cells or on both of their faces across one axis. It knows no deformation beyond its tables.
   */
  class PointValues
  {
  public:
    static constexpr int in_cell = -1;

    /// On faces, derivatives are only available if the @p points are the nodes.
    PointValues(const DeformedGeometry &geometry,
                const AxisPoints       &points,
                int                     n_components,
                int                     face_axis);

    void
    reinit(std::size_t batch);

    void
    evaluate(const Pack *nodal, bool with_slopes);

    /// Adds the transpose of evaluate() to @p nodal, and leaves the points undefined.
    void
    integrate(Pack *nodal, bool with_slopes);

  protected:
    /// One point of an axis.
    struct Factor
    {
      /// The sine of the deformation and its two derivatives.
      std::array<Pack, 3> sine;

      /// For the integral on the undeformed box.
      Pack weight;
    };

    const DeformedGeometry &geometry;
    const int               face_axis;
    const Shape             shape;

    std::array<std::vector<Factor>, 3> factors;
    std::array<Pack, 3>                inverse_h{};

    /// The values and the derivatives on the unit cell, each by component and then by point.
    std::vector<Pack>                values;
    std::array<std::vector<Pack>, 3> slopes;

  private:
    const AxisPoints &
    points_on(const int axis) const
    {
      return axis == face_axis ? geometry.ends : points;
    }

    /// Along an axis of an array whose other extents are those of @p extents.
    void
    multiply(const SmallMatrix &matrix,
             int                axis,
             const Shape       &extents,
             const Pack        *in,
             Pack              *out,
             bool               add) const;

    const AxisPoints &points;
    const int         n_components;

    /// The axes along which the points are not the nodes, and the shape before each is changed.
    std::vector<std::pair<int, Shape>> changes;
    std::array<std::vector<Pack>, 2>   scratch;
  };
} // namespace DGDissipation::internal::box

#endif
