#include "flow/box/cells/cell_transfer.h"

namespace DGDissipation::internal::box
{
  CellTransfer::CellTransfer(const KernelData &data, const unsigned int n_points)
    : size(data.layout.cube(static_cast<int>(n_points)).size())
    , layout(data.layout)
    , to_along(transpose(data.basis.along.at_gauss_points(n_points, true)))
    , to_across(transpose(data.basis.across.at_gauss_points(n_points, true)))
    , from_along(data.basis.along.at_gauss_points(n_points, false))
    , from_across(data.basis.across.at_gauss_points(n_points, false))
    , from_pressure(n_points, layout.n.pressure, from_across)
  {}


  void
  CellTransfer::velocity_to_modes(const Pack *values, Pack *u)
  {
    for (int i = 0; i < layout.dim; ++i)
      {
        std::array<const SmallMatrix *, 3> matrices{{&to_across, &to_across, &to_across}};
        matrices[i] = &to_along;
        tensor.transform(layout.dim, matrices, values + i * size, u + layout.offset(i));
      }
  }


  void
  CellTransfer::velocity_to_points(const Pack *u, Pack *values)
  {
    for (int i = 0; i < layout.dim; ++i)
      {
        std::array<const SmallMatrix *, 3> matrices{{&from_across, &from_across, &from_across}};
        matrices[i] = &from_along;
        tensor.transform(layout.dim, matrices, u + layout.offset(i), values + i * size);
      }
  }


  void
  CellTransfer::pressure_to_points(const Pack *p, Pack *values)
  {
    tensor.transform(layout.dim, {{&from_pressure, &from_pressure, &from_pressure}}, p, values);
  }
} // namespace DGDissipation::internal::box
