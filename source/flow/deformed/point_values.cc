#include "flow/deformed/point_values.h"

#include "flow/box/cells/batch_tensor.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    Shape
    lattice_shape(const CellLayout &layout, const AxisPoints &points, const int face_axis)
    {
      const Shape cube = layout.cube(static_cast<int>(points.coordinates.size()));
      return face_axis == PointValues::in_cell ? cube : cube.with(face_axis, 2);
    }
  } // namespace


  PointValues::PointValues(const DeformedGeometry &geometry,
                           const AxisPoints       &points,
                           const int               n_components,
                           const int               face_axis)
    : geometry(geometry)
    , face_axis(face_axis)
    , shape(lattice_shape(geometry.layout, points, face_axis))
    , values(static_cast<std::size_t>(n_components) * shape.size())
    , slopes{{values, values, values}}
    , points(points)
    , n_components(n_components)
    , scratch{{values, values}}
  {
    Shape      extents = geometry.layout.cube(geometry.layout.n.along);
    const auto change  = [&](const int axis) {
      changes.emplace_back(axis, extents);
      extents = extents.with(axis, shape.extents[axis]);
    };
    if (face_axis != in_cell)
      change(face_axis);
    for (int axis = 0; axis < 3; ++axis)
      if (axis < geometry.layout.dim && axis != face_axis && &points != &geometry.nodes)
        change(axis);

    // In two dimensions the third axis has one point, in which the factor is one.
    for (int axis = 0; axis < 3; ++axis)
      factors[axis].resize(shape.extents[axis], {{{1., 0., 0.}}, 1.});
  }


  void
  PointValues::reinit(const std::size_t batch)
  {
    const BoxGrid &grid = geometry.grid;
    inverse_h           = geometry.bricks[batch].inverse_h;
    for (int axis = 0; axis < geometry.layout.dim; ++axis)
      {
        const AxisPoints &table  = points_on(axis);
        const std::size_t n      = factors[axis].size();
        const Pack        length = axis == face_axis ? 1. : 1. / inverse_h[axis];
        for (std::size_t q = 0; q < n; ++q)
          factors[axis][q].weight = table.weights[q] * length;

        // Unused lanes repeat the first, as in BatchGeometry.
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          {
            const std::size_t first = batch * n_lanes;
            const std::size_t cell  = first + lane < grid.cells.size() ? first + lane : first;
            const auto       *sines = &table.sines[axis][grid.cells[cell].position[axis] * n];
            for (std::size_t q = 0; q < n; ++q)
              for (std::size_t order = 0; order < 3; ++order)
                factors[axis][q].sine[order][lane] = sines[q][order];
          }
      }
  }


  void
  PointValues::multiply(const SmallMatrix &matrix,
                        const int          axis,
                        const Shape       &extents,
                        const Pack        *in,
                        Pack              *out,
                        const bool         add) const
  {
    multiply_lines(
      matrix, extents.stride(axis), n_components * extents.n_outer(axis), in, out, add);
  }


  void
  PointValues::evaluate(const Pack *nodal, const bool with_slopes)
  {
    const Pack *in = nodal;
    for (std::size_t i = 0; i < changes.size(); ++i)
      {
        const auto &[axis, extents] = changes[i];
        Pack *const out             = i + 1 == changes.size() ? values.data() : scratch[i].data();
        multiply(points_on(axis).values[0], axis, extents, in, out, false);
        in = out;
      }
    if (changes.empty())
      std::copy_n(nodal, values.size(), values.begin());

    for (int axis = 0; axis < geometry.layout.dim && with_slopes; ++axis)
      multiply(points_on(axis).derivative[0],
               axis,
               shape,
               axis == face_axis ? nodal : values.data(),
               slopes[axis].data(),
               false);
  }


  void
  PointValues::integrate(Pack *nodal, const bool with_slopes)
  {
    for (int axis = 0; axis < geometry.layout.dim && with_slopes; ++axis)
      multiply(points_on(axis).derivative[1],
               axis,
               shape,
               slopes[axis].data(),
               axis == face_axis ? nodal : values.data(),
               true);

    const Pack *in = values.data();
    for (std::size_t i = changes.size(); i-- > 0;)
      {
        const auto &[axis, extents] = changes[i];
        Pack *const out             = i == 0 ? nodal : scratch[i - 1].data();
        multiply(points_on(axis).values[1], axis, extents, in, out, i == 0);
        in = out;
      }
    for (std::size_t i = 0; i < values.size() && changes.empty(); ++i)
      nodal[i] += values[i];
  }
} // namespace DGDissipation::internal::box
