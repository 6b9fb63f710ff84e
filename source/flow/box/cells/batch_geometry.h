#ifndef dg_dissipation_flow_box_cells_batch_geometry_h
#define dg_dissipation_flow_box_cells_batch_geometry_h

#include <array>
#include <vector>

#include "flow/box/cells/box_grid.h"
#include "flow/box/cells/kernel_data.h"
#include "viscous/face_flux.h"

namespace DGDissipation::internal::box
{
  /// The sizes of the cells of a batch, and what follows from them. Unused lanes repeat the first.
  struct BatchGeometry
  {
    using Positions = std::array<BoxGrid::Position, n_lanes>;

    BatchGeometry(const KernelData &data, const std::array<Axis, 3> &axes, const Positions &cells);

    /// One face of the cells.
    struct Side
    {
      /// The size of the cell over that of its neighbor, along the normal.
      Pack ratio;

      /// See unit_face_flux().
      FaceFlux<Pack> flux;
    };

    /// One over the edge lengths.
    std::array<Pack, 3> inverse_h;

    Pack volume;

    /// |K|^(1/d) / (k+1).
    Pack resolution;

    /// An upper estimate of the spectral radius of M^-1 a_h on cells of this size.
    Pack viscous_radius;

    /// By axis, then by side.
    std::array<std::array<Side, 2>, 3> sides;

    /// The inverse of D D^T for each pressure mode, where D is the divergence on a cell.
    std::vector<Pack> inverse_laplacian;

    /// The inverse of (grad u, grad v)_K for each of the StiffnessModes.
    std::vector<Pack> inverse_stiffness;
  };

  /// The geometry of every batch of a rank. Batches whose cells have the same sizes share one.
  class BoxGeometry
  {
  public:
    BoxGeometry(const BoxGrid &grid, const KernelData &data);

    const BatchGeometry &
    operator[](const std::size_t batch) const
    {
      return distinct[places[batch]];
    }

  private:
    std::vector<BatchGeometry> distinct;
    std::vector<std::size_t>   places;
  };
} // namespace DGDissipation::internal::box

#endif
