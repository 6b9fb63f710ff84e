#include "flow/box/cells/batch_geometry.h"

#include <cmath>
#include <map>

#include "flow/box/cells/symbols.h"
#include "terms/penalties.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    /// Appends one over the sums of eigenvalue(axis, index) / h^2, and zero where that is zero.
    template <typename Function>
    void
    invert_kronecker_sum(const int                  dim,
                         const Shape               &modes,
                         const std::array<Pack, 3> &inverse_h,
                         const Function            &eigenvalue,
                         std::vector<Pack>         &inverse)
    {
      for (int mode = 0; mode < modes.size(); ++mode)
        {
          Pack sum = 0.;
          for (int axis = 0; axis < dim; ++axis)
            sum += eigenvalue(axis, modes.index(mode, axis)) * inverse_h[axis] * inverse_h[axis];
          inverse.push_back(where_zero(sum, 0., 1. / sum));
        }
    }

    Pack
    estimate_viscous_radius(const KernelData          &data,
                            const std::array<Pack, 3> &inverse_h,
                            const bool                 is_graded)
    {
      Pack all = 0., thinnest = 0.;
      for (int axis = 0; axis < data.layout.dim; ++axis)
        {
          all += inverse_h[axis] * inverse_h[axis];
          thinnest = max(thinnest, inverse_h[axis] * inverse_h[axis]);
        }

      // A component lies along one axis, at worst the shortest, and across the others.
      const auto [across, along] = data.viscous_radii;
      const double excess        = std::max(along - across, 0.);
      const Pack   radius        = across * all + excess * thinnest;
      if (data.layout.is_dg || !is_graded)
        return radius;

      // Without divergence, the derivative along the shortest axis is minus the sum of the others.
      return min(radius, across * all + (excess + along) * (all - thinnest));
    }
  } // namespace


  BatchGeometry::BatchGeometry(const KernelData          &data,
                               const std::array<Axis, 3> &axes,
                               const Positions           &cells)
    : inverse_h()
    , volume(1.)
    , resolution()
    , sides()
  {
    const CellLayout &layout    = data.layout;
    bool              is_graded = false;
    for (unsigned int d = 0; d < 3; ++d)
      {
        is_graded = is_graded || axes[d].is_graded();
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          {
            const unsigned int cell = cells[lane][d];
            const double       h    = axes[d].cell_size(cell);
            inverse_h[d][lane]      = 1 / h;
            volume[lane] *= h;
            for (unsigned int side = 0; side < 2; ++side)
              sides[d][side].ratio[lane] =
                h / axes[d].cell_size(axes[d].neighbor(cell, side).value_or(cell));
          }
        for (Side &side : sides[d])
          side.flux = unit_face_flux(data.scheme, side.ratio);
      }
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      resolution[lane] = resolved_length(volume[lane], layout.dim, data.scheme.degree);
    viscous_radius = estimate_viscous_radius(data, inverse_h, is_graded);

    invert_kronecker_sum(
      layout.dim,
      layout.cube(layout.n.pressure),
      inverse_h,
      [&](int /*axis*/, const int a) { return data.basis.sigma[a] * data.basis.sigma[a]; },
      inverse_laplacian);
    for (int i = 0; i < layout.dim; ++i)
      invert_kronecker_sum(
        layout.dim,
        layout.shape(i),
        inverse_h,
        [&](const int axis, const int a) { return data.stiffness_modes(i == axis).eigenvalues[a]; },
        inverse_stiffness);
  }


  BoxGeometry::BoxGeometry(const BoxGrid &grid, const KernelData &data)
  {
    std::map<BatchGeometry::Positions, std::size_t> known;
    for (std::size_t first = 0; first < grid.cells.size(); first += n_lanes)
      {
        BatchGeometry::Positions cells{};
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          for (unsigned int d = 0; d < grid.dim; ++d)
            if (grid.axes[d].is_graded())
              cells[lane][d] =
                grid.cells[first + lane < grid.cells.size() ? first + lane : first].position[d];

        const auto [entry, is_new] = known.emplace(cells, distinct.size());
        if (is_new)
          distinct.emplace_back(data, grid.axes, cells);
        places.push_back(entry->second);
      }
  }
} // namespace DGDissipation::internal::box
