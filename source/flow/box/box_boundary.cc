// How BoxCells takes the velocities of the boundary into the modes of the kernels.

#include "flow/box/box_cells.h"
#include "flow/equations/face_points.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    /// From the k + 1 nodes of FaceValues to the first @p n_modes of a family.
    dealii::FullMatrix<double>
    modes_of_face(const Polynomials &family, const unsigned int n_nodes, const unsigned int n_modes)
    {
      return {n_modes, n_nodes, transpose(family.at_gauss_points(n_nodes, true)).data()};
    }
  } // namespace

  SideValues
  BoxCells::collect_sides(
    const BoundaryValues                                                            &g,
    const std::size_t                                                                size,
    const std::function<void(const FaceValues &, std::vector<Pack> &, std::size_t)> &function) const
  {
    const std::vector<std::size_t> cell_at = slots();

    SideValues sides(grid.n_batches());
    for (const FaceValues &face : g)
      {
        std::vector<Pack> &entries = sides[cell_at[face.place] / n_lanes][face.face_no];
        entries.resize(size, 0.);
        function(face, entries, cell_at[face.place] % n_lanes);
      }
    return sides;
  }

  SideValues
  BoxCells::ghost_offsets(const BoundaryValues &g) const
  {
    const auto across = modes_of_face(data.basis.across, layout.n.across, layout.n.across),
               along  = modes_of_face(data.basis.along, layout.n.across, layout.n.along);
    return collect_sides(
      g, layout.side_size(), [&](const FaceValues &face, auto &entries, auto lane) {
        const int axis = static_cast<int>(face.face_no / 2);
        for (int i = 0; i < layout.dim; ++i)
          if (layout.can_jump(i, axis))
            {
              CellValues modes = face.velocity[i];
              for (int t = 0; t < layout.dim - 1; ++t)
                modes.transform(tangent(axis, t), i == tangent(axis, t) ? along : across);
              for (std::size_t a = 0; a < modes.values.size(); ++a)
                entries[layout.trace_offset(i, axis) + a][lane] = 2 * modes.values[a];
            }
      });
  }

  SideValues
  BoxCells::inflow_modes(const BoundaryValues &g) const
  {
    const auto to_modes = modes_of_face(data.basis.across, layout.n.across, layout.n.pressure);
    const std::vector<std::size_t> cell_at = slots();
    return collect_sides(
      g, layout.face_field_size(), [&](const FaceValues &face, auto &entries, auto lane) {
        const BatchGeometry &brick = sweeps.geometry[cell_at[face.place] / n_lanes];
        CellValues           modes = face.flux;
        transform_on_face(modes, layout.dim, face.face_no, to_modes);
        for (std::size_t a = 0; a < modes.values.size(); ++a)
          entries[a][lane] =
            modes.values[a] / (brick.volume * brick.inverse_h[face.face_no / 2])[lane];
      });
  }
} // namespace DGDissipation::internal::box
