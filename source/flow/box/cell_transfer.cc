#include "flow/box/cell_transfer.h"

#include "flow/box/matrix_product.h"

namespace DGDissipation::internal::box
{
  CellTransfer::CellTransfer(const KernelData &data, const unsigned int n_points)
    : size(data.layout.cube(static_cast<int>(n_points)).size())
    , layout(data.layout)
    , to_along(transpose(data.basis.along.at_gauss_points(n_points, true)))
    , to_across(transpose(data.basis.across.at_gauss_points(n_points, true)))
    , scratch{{std::vector<Simd>(size), std::vector<Simd>(size)}}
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
    Shape shape = layout.cube(static_cast<int>(matrices[0]->n_columns));
    for (int axis = 0; axis < layout.dim; ++axis)
      {
        const SmallMatrix &matrix = *matrices[axis];
        const std::size_t  inner = shape.stride(axis), width = inner * n_lanes;
        Simd              *result = axis == layout.dim - 1 ? out : scratch[axis].data();
        for (int outer = 0; outer < shape.n_outer(axis); ++outer)
          multiply_matrices(
            {matrix.data(), matrix.n_columns},
            {reinterpret_cast<const double *>(in + outer * inner * matrix.n_columns), width},
            {reinterpret_cast<double *>(result + outer * inner * matrix.n_rows), width},
            matrix.n_rows,
            matrix.n_columns,
            width);
        shape = shape.with(axis, static_cast<int>(matrix.n_rows));
        in    = result;
      }
  }
} // namespace DGDissipation::internal::box
