#ifndef dg_dissipation_flow_box_cells_cell_layout_h
#define dg_dissipation_flow_box_cells_cell_layout_h

#include <array>

#include "flow/box/cells/modal_basis.h"

namespace DGDissipation::internal::box
{
  /// The extents of an array in which axis 0 runs fastest.
  struct Shape
  {
    /// The number of entries spanned by the axes below @p axis, which is its stride.
    constexpr int
    stride(const int axis) const
    {
      int product = 1;
      for (int d = 0; d < axis; ++d)
        product *= extents[d];
      return product;
    }

    constexpr int
    size() const
    {
      return stride(3);
    }

    /// The number of entries spanned by the axes above @p axis.
    constexpr int
    n_outer(const int axis) const
    {
      return size() / stride(axis + 1);
    }

    /// The position of an entry along an axis.
    constexpr int
    index(const int entry, const int axis) const
    {
      return entry / stride(axis) % extents[axis];
    }

    constexpr Shape
    with(const int axis, const int extent) const
    {
      Shape shape         = *this;
      shape.extents[axis] = extent;
      return shape;
    }

    std::array<int, 3> extents;
  };

  /// The first and second axis other than @p axis.
  constexpr int
  tangent(const int axis, const int which)
  {
    return which < axis ? which : which + 1;
  }

  /**
   * Where the kernels keep the data of a cell. A field holds the modes of one velocity component
   * after the other. The traces on one side of a cell are, for each component that can jump there,
   * the modes of its value and of its outward derivative; for Method::dg the speed U_K follows.
   */
  struct CellLayout
  {
    constexpr CellLayout(const int dim, const Method method, const int degree)
      : dim(dim)
      , is_dg(method == Method::dg)
      , n(method, degree)
    {}

    constexpr Shape
    cube(const int extent) const
    {
      return {{{extent, extent, dim == 3 ? extent : 1}}};
    }

    /// Of a velocity component, or of the divergence if @p component is dim.
    constexpr Shape
    shape(const int component) const
    {
      return component < dim ? cube(n.across).with(component, n.along) : cube(n.across);
    }

    constexpr int
    offset(const int component) const
    {
      return component * shape(0).size();
    }

    constexpr int
    cell_size() const
    {
      return offset(dim);
    }

    constexpr int
    n_nodes() const
    {
      return cube(n.along).size();
    }

    /// Of the velocity in the nodes.
    constexpr int
    nodal_size() const
    {
      return dim * n_nodes();
    }

    constexpr bool
    can_jump(const int component, const int axis) const
    {
      return is_dg || component != axis;
    }

    /// The number of modes of one trace.
    constexpr int
    face_size() const
    {
      return shape(0).size() / n.across;
    }

    constexpr int
    trace_offset(const int component, const int axis) const
    {
      return 2 * face_size() * (is_dg || component < axis ? component : component - 1);
    }

    constexpr int
    side_size() const
    {
      return is_dg ? 2 * face_size() * dim + 1 : 2 * face_size() * (dim - 1);
    }

    /// The projection has a multiplier on each face, and for Method::dg the normal jump too.
    constexpr int
    n_face_fields() const
    {
      return is_dg ? 2 : 1;
    }

    constexpr int
    face_field_size() const
    {
      return cube(n.pressure).size() / n.pressure;
    }

    constexpr int
    n_face_unknowns() const
    {
      return n_face_fields() * face_field_size();
    }

    int        dim;
    bool       is_dg;
    BasisSizes n;
  };
} // namespace DGDissipation::internal::box

#endif
