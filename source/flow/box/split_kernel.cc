#include "flow/box/split_kernel.h"

#include "flow/box/axis_waves.h"

namespace DGDissipation::internal::box
{
  SplitKernel::SplitKernel(const KernelData &data)
    : data(data)
    , layout(data.layout)
    , derivatives{{transpose(data.basis.weak_derivative),
                   SmallMatrix(
                     layout.n.across,
                     layout.n.along,
                     [&](auto b, auto a) { return a == b + 1 ? data.basis.sigma[b] : 0; })}}
    , slopes_transposed{
        {transpose(data.basis.across.end_slopes), transpose(data.basis.along.end_slopes)}}
  {}


  void
  SplitKernel::start(const BatchGeometry &new_cells, const Simd *u)
  {
    cells   = &new_cells;
    penalty = 0.;
    for (int i = 0; i < layout.dim; ++i)
      {
        velocity[i].assign(layout.shape(i), u + layout.offset(i));
        loads[i].reshape(layout.shape(i));
        std::fill_n(loads[i].entries.begin(), layout.shape(i).size(), Simd(0.));
      }
  }


  void
  SplitKernel::add_faces(const int axis, const AxisTraces &traces)
  {
    const Simd scale     = cells->inverse_h[axis] * cells->inverse_h[axis];
    const int  face_size = layout.face_size();
    for (int i = 0; i < layout.dim; ++i)
      if (layout.can_jump(i, axis))
        {
          first.reshape(layout.shape(i).with(axis, 2));
          const int stride = first.shape.stride(axis), offset = layout.trace_offset(i, axis);

          Simd squares = 0.;
          for (int side = 0; side < 2; ++side)
            {
              const BatchGeometry::Side &face = cells->sides[axis][side];

              const Simd *inside  = &traces.inside[side * layout.side_size() + offset];
              const Simd *outside = &traces.outside[side][offset];
              for (int start = side * stride; start < 2 * face_size; start += 2 * stride)
                for (int a = start; a < start + stride; ++a, ++inside, ++outside)
                  {
                    const Simd defect = face.flux.defect(
                      inside[0] - outside[0], inside[face_size], face.ratio * outside[face_size]);
                    squares += defect * defect;
                    first.entries[a] = scale * defect;
                  }
            }
          penalty += unit_tau(data.scheme) * scale * squares;
          second.multiply(slopes_transposed[int{i == axis}], axis, first);
          loads[i].add(second);
        }
  }


  void
  SplitKernel::differentiate(const int i, const int j, BatchTensor &derivative) const
  {
    derivative.multiply(derivatives[int{i == j}], j, velocity[i]);
  }


  void
  SplitKernel::finish(ViscousSplit &sums)
  {
    const std::array<Simd, 3> inverse_h = cells->inverse_h;

    Simd gradient = 0., curl = 0., lifting = 0., product = 0.;
    for (int i = 0; i < layout.dim; ++i)
      for (int j = 0; j < i; ++j)
        {
          differentiate(i, j, first);
          differentiate(j, i, second);
          for (int a = 0, n = first.shape.size(); a < n; ++a)
            {
              const Simd ij = inverse_h[j] * first.entries[a],
                         ji = inverse_h[i] * second.entries[a];
              gradient += ij * ij + ji * ji;
              curl += (ij - ji) * (ij - ji);
            }
        }

    const int n_scalar = layout.shape(layout.dim).size(), n_modes = layout.shape(0).size();
    second.reshape(layout.shape(layout.dim));
    std::fill_n(second.entries.begin(), n_scalar, Simd(0.));
    for (int i = 0; i < layout.dim; ++i)
      {
        differentiate(i, i, first);
        for (int a = 0; a < n_scalar; ++a)
          {
            const Simd ii = inverse_h[i] * first.entries[a];
            gradient += ii * ii;
            second.entries[a] += ii;
          }

        // The product of L and grad u is the load tested with u.
        BatchTensor &load = loads[i];
        product += inner(load.entries.data(), velocity[i].entries.data(), n_modes);
        for (int axis = 0; axis < layout.dim; ++axis)
          if (axis != i)
            load.multiply(data.modes_across.forward, axis, load);
        const Simd *inverse = &cells->inverse_stiffness[layout.offset(i)];
        for (int a = 0; a < n_modes; ++a)
          lifting += inverse[a] * load.entries[a] * load.entries[a];
      }

    const auto integral = [&](const Simd &mean) {
      return sum_lanes(cells->volume * mean);
    };
    const double nu = data.scheme.viscosity;

    // Round-off can take a sum of terms with both signs below zero.
    sums.physical += nu * integral(max(gradient - 2. * product + lifting, 0.));
    sums.numerical += nu * integral(penalty - lifting);
    sums.physical_broken += nu * integral(gradient);
    sums.curl_squared += integral(curl);
    sums.divergence_squared +=
      integral(inner(second.entries.data(), second.entries.data(), n_scalar));
  }
} // namespace DGDissipation::internal::box
