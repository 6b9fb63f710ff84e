#ifndef dg_dissipation_flow_box_cells_kernel_data_h
#define dg_dissipation_flow_box_cells_kernel_data_h

#include <array>

#include "flow/box/cells/cell_layout.h"
#include "grid/axis.h"

namespace DGDissipation::internal::box
{
  /// What the kernels know about the scheme and the box. BatchGeometry has the single cells.
  struct KernelData
  {
    KernelData(unsigned int dim, const SchemeSettings &scheme, const std::array<Axis, 3> &axes);

    const StiffnessModes &
    stiffness_modes(const bool is_along) const
    {
      return is_along ? modes_along : modes_across;
    }

    SchemeSettings scheme;
    CellLayout     layout;
    ModalBasis     basis;
    StiffnessModes modes_across, modes_along;

    /// The mean edge lengths of the cells.
    std::array<double, 3> mean_h;

    /// viscous_radius() of a component across an axis, and of one along it.
    std::array<double, 2> viscous_radii;
  };
} // namespace DGDissipation::internal::box

#endif
