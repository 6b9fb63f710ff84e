#include "flow/box/cell_transfer.h"

#include <algorithm>

namespace DGDissipation::internal::box
{
  CellTransfer::CellTransfer(const KernelData &data, const unsigned int n_points)
    : size(data.layout.cube(static_cast<int>(n_points)).size())
    , layout(data.layout)
    , to_along(transpose(data.basis.along.at_gauss_points(n_points, true)))
    , to_across(transpose(data.basis.across.at_gauss_points(n_points, true)))
  {
    const SmallMatrix values = data.basis.across.at_gauss_points(n_points, false);
    from_pressure            = SmallMatrix(n_points, layout.n.pressure, values);
  }


  void
  CellTransfer::velocity_to_modes(const Simd *values, Simd *u)
  {
    for (int i = 0; i < layout.dim; ++i)
      {
        std::array<const SmallMatrix *, 3> matrices{{&to_across, &to_across, &to_across}};
        matrices[i] = &to_along;
        apply(matrices, values + i * size, u + layout.offset(i));
      }
  }


  void
  CellTransfer::pressure_to_points(const Simd *p, Simd *values)
  {
    apply({{&from_pressure, &from_pressure, &from_pressure}}, p, values);
  }


  void
  CellTransfer::apply(const std::array<const SmallMatrix *, 3> &matrices, const Simd *in, Simd *out)
  {
    tensor.assign(layout.cube(static_cast<int>(matrices[0]->n_columns)), in);
    for (int axis = 0; axis < layout.dim; ++axis)
      tensor.multiply(*matrices[axis], axis, tensor);
    std::copy_n(tensor.entries.begin(), tensor.shape.size(), out);
  }
} // namespace DGDissipation::internal::box
