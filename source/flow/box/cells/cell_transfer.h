#ifndef dg_dissipation_flow_box_cells_cell_transfer_h
#define dg_dissipation_flow_box_cells_cell_transfer_h

#include <array>

#include "flow/box/cells/batch_tensor.h"
#include "flow/box/cells/kernel_data.h"

namespace DGDissipation::internal::box
{
  /// Takes a batch between modes and Gauss points, for sizes that are only known at run time.
  class CellTransfer
  {
  public:
    CellTransfer(const KernelData &data, unsigned int n_points);

    /// The L2 projection of a velocity, given component by component.
    void
    velocity_to_modes(const Pack *values, Pack *u);

    void
    velocity_to_points(const Pack *u, Pack *values);

    void
    pressure_to_points(const Pack *p, Pack *values);

    /// The number of points of a cell.
    const std::size_t size;

  private:
    const CellLayout layout;
    SmallMatrix      to_along, to_across, from_along, from_across, from_pressure;
    BatchTensor      tensor;
  };
} // namespace DGDissipation::internal::box

#endif
