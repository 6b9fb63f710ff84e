#include "flow/box/direct/viscous_inverse.h"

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

    /**
     * The eigenvalues and eigenvectors for a component across the axis, then for one along it. Too
     * small a penalty gives negative eigenvalues, and a preconditioner must be definite.
     */
    std::vector<double>
    diagonalized_symbol(const KernelData &data, const double h, const double angle)
    {
      std::vector<double> symbol;
      for (const bool is_along : {false, true})
        {
          const auto [values, vectors] = decompose_symmetric(
            viscous_symbol(data.basis, unit_face_flux(data.scheme, 1.), is_along, angle));
          for (const double value : values)
            symbol.push_back(std::abs(value) * data.scheme.viscosity / (h * h));
          symbol.insert(symbol.end(), vectors.entries.begin(), vectors.entries.end());
        }
      return symbol;
    }

    /// The waves between walls are those of a free-slip mirror.
    bool
    has_no_waves(const Axis &axis)
    {
      return axis.is_graded() || !axis.repeats();
    }
  } // namespace


  ViscousInverse::ViscousInverse(const BoxGrid &grid, const KernelData &data)
    : grid(grid)
    , layout(data.layout)
    , transform(
        grid,
        {{has_no_waves(grid.axes[0]), has_no_waves(grid.axes[1]), has_no_waves(grid.axes[2])}},
        velocity_patterns(layout),
        [&](const unsigned int axis, const double angle) {
          return diagonalized_symbol(data, data.mean_h[axis], angle);
        })
  {
    for (int i = 0; i < layout.dim; ++i)
      {
        const Shape shape = layout.shape(i);
        components.push_back(
          transform.make_field(layout.offset(i),
                               shape,
                               {{shape.stride(0), shape.stride(1), shape.stride(2)}},
                               WaveTransform::own_point));

        if (has_no_waves(grid.axes[i]))
          for (const bool is_along : {false, true})
            for (Pack &value : dense[i]
                                 .emplace_back(diagonalize_viscosity(grid.axes[i], data, is_along))
                                 .eigenvalues)
              value = abs(value);
      }
  }


  void
  ViscousInverse::apply(Pack *field, const double factor)
  {
    const int size = layout.cell_size();
    transform.set_zero();
    for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
      transform.add(batch, WaveTransform::own_point, 0, size, field + batch * size);

    transform.apply([&](const std::array<const Pack *, 3> &symbols, Pack *values) {
      for (int i = 0; i < layout.dim; ++i)
        solve(i, symbols, factor, values);
    });

    for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
      transform.read(batch, WaveTransform::own_point, 0, size, field + batch * size);
  }


  void
  ViscousInverse::solve(const int                          component,
                        const std::array<const Pack *, 3> &symbols,
                        const double                       factor,
                        Pack                              *values)
  {
    std::array<const Pack *, 3> eigenvalues{};
    std::array<AxisMatrix, 3>   backward;

    components[component].read(values, tensor);
    for (int axis = 0; axis < layout.dim; ++axis)
      if (const bool is_along = axis == component; dense[axis].empty())
        {
          const int n = tensor.shape.extents[axis];
          eigenvalues[axis] =
            symbols[axis] + (is_along ? layout.n.across * (layout.n.across + 1) : 0);
          backward[axis] = {n, n, eigenvalues[axis] + n, false};
          tensor.multiply({n, n, eigenvalues[axis] + n, true}, axis, tensor);
        }
      else
        {
          const DiagonalizedAxis &modes = dense[axis][is_along ? 1 : 0];
          eigenvalues[axis]             = modes.eigenvalues.data();
          backward[axis]                = modes.backward;
          tensor.multiply(modes.forward, axis, tensor);
        }

    tensor.for_each_sum(eigenvalues,
                        [factor](Pack &mode, const Pack &sum) { mode /= 1. + factor * sum; });
    for (int axis = 0; axis < layout.dim; ++axis)
      tensor.multiply(backward[axis], axis, tensor);
    components[component].write(tensor, values);
  }
} // namespace DGDissipation::internal::box
