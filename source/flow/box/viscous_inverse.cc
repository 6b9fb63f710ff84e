#include "flow/box/viscous_inverse.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    std::vector<std::array<Pattern, 3>>
    velocity_patterns(const CellLayout &layout)
    {
      std::vector<std::array<Pattern, 3>> patterns(layout.cell_size());
      for (int i = 0; i < layout.dim; ++i)
        for (int mode = 0; mode < layout.shape(i).size(); ++mode)
          for (int axis = 0; axis < layout.dim; ++axis)
            patterns[layout.offset(i) + mode][axis] =
              pattern_of_mode(layout.shape(i).index(mode, axis), i == axis);
      return patterns;
    }

    /// The eigenvalues and eigenvectors for a component across the axis, then for one along it.
    std::vector<double>
    diagonalized_symbol(const KernelData &data, const double h, const double angle)
    {
      std::vector<double> symbol;
      for (const bool is_along : {false, true})
        {
          const auto [values, vectors] =
            decompose_symmetric(viscous_symbol(data.basis, data.face_flux, is_along, angle));
          // Too small a penalty gives negative ones, and a preconditioner must be definite.
          for (const double value : values)
            symbol.push_back(std::abs(value) * data.scheme.viscosity / (h * h));
          symbol.insert(symbol.end(), vectors.entries.begin(), vectors.entries.end());
        }
      return symbol;
    }
  } // namespace


  ViscousInverse::ViscousInverse(const BoxGrid &grid, const KernelData &data)
    : grid(grid)
    , layout(data.layout)
    , transform(grid, velocity_patterns(layout), [&](const unsigned int axis, const double angle) {
      return diagonalized_symbol(data, data.h[axis], angle);
    })
  {}


  void
  ViscousInverse::apply(Simd *field, const double factor)
  {
    const int size = layout.cell_size();
    transform.set_zero();
    for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
      transform.add(batch, WaveTransform::own_point, 0, size, field + batch * size);

    transform.apply([&](const std::array<const Simd *, 3> &symbols, Simd *values) {
      for (int i = 0; i < layout.dim; ++i)
        {
          const Shape shape     = layout.shape(i);
          Simd       *component = values + layout.offset(i);

          const Simd                  zero = 0.;
          std::array<const Simd *, 3> eigenvalues{{&zero, &zero, &zero}};
          for (int axis = 0; axis < layout.dim; ++axis)
            {
              eigenvalues[axis] =
                symbols[axis] + (axis == i ? layout.n.across * (layout.n.across + 1) : 0);
              rotate(shape, axis, eigenvalues[axis] + shape.extents[axis], true, component);
            }
          Simd *mode = component;
          for (int c = 0; c < shape.extents[2]; ++c)
            for (int b = 0; b < shape.extents[1]; ++b)
              for (int a = 0; a < shape.extents[0]; ++a)
                *mode++ /=
                  1. + factor * (eigenvalues[0][a] + eigenvalues[1][b] + eigenvalues[2][c]);
          for (int axis = 0; axis < layout.dim; ++axis)
            rotate(shape, axis, eigenvalues[axis] + shape.extents[axis], false, component);
        }
    });

    for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
      transform.read(batch, WaveTransform::own_point, 0, size, field + batch * size);
  }


  void
  ViscousInverse::rotate(
    const Shape &shape, const int axis, const Simd *vectors, const bool forward, Simd *values)
  {
    const std::ptrdiff_t n = shape.extents[axis], stride = shape.stride(axis);
    const std::ptrdiff_t out_step = forward ? 1 : n, in_step = forward ? n : 1;

    std::array<Simd, SchemeSettings::max_degree + 2> line;
    for (int outer = shape.n_outer(axis); outer > 0; --outer, values += n * stride)
      for (Simd *start = values; start < values + stride; ++start)
        {
          for (int a = 0; a < n; ++a)
            line[a] = start[a * stride];
          for (int b = 0; b < n; ++b)
            {
              Simd sum = 0.;
              for (int a = 0; a < n; ++a)
                sum += vectors[b * out_step + a * in_step] * line[a];
              start[b * stride] = sum;
            }
        }
  }
} // namespace DGDissipation::internal::box
