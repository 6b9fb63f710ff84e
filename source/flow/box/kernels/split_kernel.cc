#include "flow/box/kernels/split_kernel.h"

#include "flow/box/cells/batch_tensor.h"
#include "flow/box/cells/symbols.h"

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
    , slopes_transposed{{transpose(data.basis.across.end_slopes),
                         transpose(data.basis.along.end_slopes)}}
    , loads(layout.cell_size())
    , first(layout.n_nodes())
    , second(layout.n_nodes())
  {}


  SplitIntegrals
  SplitKernel::compute(const BatchGeometry             &new_cells,
                       const Pack                      *u,
                       const std::array<AxisTraces, 3> &traces)
  {
    cells    = &new_cells;
    velocity = u;
    penalty  = 0.;
    std::fill(loads.begin(), loads.end(), Pack(0.));
    for (int axis = 0; axis < layout.dim; ++axis)
      add_faces(axis, traces[axis]);
    return finish();
  }


  void
  SplitKernel::add_faces(const int axis, const AxisTraces &traces)
  {
    const Pack scale     = cells->inverse_h[axis] * cells->inverse_h[axis];
    const int  face_size = layout.face_size();
    for (int i = 0; i < layout.dim; ++i)
      if (layout.can_jump(i, axis))
        {
          const int stride = layout.shape(i).stride(axis), offset = layout.trace_offset(i, axis);

          Pack squares = 0.;
          for (int side = 0; side < 2; ++side)
            {
              const BatchGeometry::Side face = cells->sides[axis][side];

              const Pack *inside  = &traces.inside[side * layout.side_size() + offset];
              const Pack *outside = &traces.outside[side][offset];
              for (int start = side * stride; start < 2 * face_size; start += 2 * stride)
                for (int a = start; a < start + stride; ++a, ++inside, ++outside)
                  {
                    const Pack defect = face.flux.defect(
                      inside[0] - outside[0], inside[face_size], face.ratio * outside[face_size]);
                    squares += defect * defect;
                    first[a] = scale * defect;
                  }
            }
          penalty += unit_tau(data.scheme) * scale * squares;
          multiply_lines(slopes_transposed[int{i == axis}],
                         stride,
                         face_size / stride,
                         first.data(),
                         &loads[layout.offset(i)],
                         true);
        }
  }


  void
  SplitKernel::differentiate(const int i, const int j, Pack *derivative) const
  {
    const Shape shape = layout.shape(i);
    multiply_modes(derivatives[int{i == j}],
                   true,
                   shape.stride(j),
                   shape.n_outer(j),
                   velocity + layout.offset(i),
                   derivative);
  }


  SplitIntegrals
  SplitKernel::finish()
  {
    const std::array<Pack, 3> inverse_h = cells->inverse_h;

    Pack gradient = 0., curl = 0., lifting = 0., product = 0.;
    for (int i = 0; i < layout.dim; ++i)
      for (int j = 0; j < i; ++j)
        {
          differentiate(i, j, first.data());
          differentiate(j, i, second.data());
          for (int a = 0, n = layout.shape(i).with(j, layout.n.along).size(); a < n; ++a)
            {
              const Pack ij = inverse_h[j] * first[a], ji = inverse_h[i] * second[a];
              gradient += ij * ij + ji * ji;
              curl += (ij - ji) * (ij - ji);
            }
        }

    const int n_scalar = layout.shape(layout.dim).size(), n_modes = layout.shape(0).size();
    std::fill_n(second.begin(), n_scalar, Pack(0.));
    for (int i = 0; i < layout.dim; ++i)
      {
        differentiate(i, i, first.data());
        for (int a = 0; a < n_scalar; ++a)
          {
            const Pack ii = inverse_h[i] * first[a];
            gradient += ii * ii;
            second[a] += ii;
          }

        // The product of L and grad u is the load tested with u.
        const Shape shape = layout.shape(i);
        Pack *const load  = &loads[layout.offset(i)];
        product += inner(load, velocity + layout.offset(i), n_modes);
        for (int axis = 0; axis < layout.dim; ++axis)
          if (axis != i)
            multiply_modes(data.modes_across.forward,
                           false,
                           shape.stride(axis),
                           shape.n_outer(axis),
                           load,
                           load);
        const Pack *inverse = &cells->inverse_stiffness[layout.offset(i)];
        for (int a = 0; a < n_modes; ++a)
          lifting += inverse[a] * load[a] * load[a];
      }

    const Pack volume = cells->volume;
    return {volume * gradient,
            volume * product,
            volume * lifting,
            volume * penalty,
            volume * curl,
            volume * inner(second.data(), second.data(), n_scalar)};
  }
} // namespace DGDissipation::internal::box
