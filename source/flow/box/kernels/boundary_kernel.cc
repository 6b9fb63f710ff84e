#include "flow/box/kernels/boundary_kernel.h"

#include <deal.II/base/quadrature_lib.h>

#include "terms/convection.h"
#include "terms/penalties.h"

namespace DGDissipation::internal::box
{
  BoundaryKernel::BoundaryKernel(const BoxGrid     &grid,
                                 const BoxGeometry &geometry,
                                 const KernelData  &data)
    : geometry(geometry)
    , data(data)
    , layout(data.layout)
    , lanes(grid.n_batches())
    , point_weights(layout.dim == 2 ? dealii::QGauss<1>(layout.n.points).get_weights() :
                                      dealii::QGauss<2>(layout.n.points).get_weights())
    , modes(layout.face_size())
    , velocity(layout.dim * point_weights.size())
    , given(velocity)
  {
    for (unsigned int face = 0; face < 2 * grid.dim; ++face)
      {
        const BoundaryKind kind = grid.axes[face / 2].end(face % 2);
        is_open[face] = is_outflow[face] = kind == BoundaryKind::outflow;
        for (std::size_t c = 0; c < grid.cells.size(); ++c)
          if ((is_outflow[face] || kind == BoundaryKind::velocity) &&
              !grid.neighbor(grid.cells[c].position, face / 2, face % 2))
            {
              lanes[c / n_lanes][face].resize(1, 0.);
              lanes[c / n_lanes][face][0][c % n_lanes] = 1;
            }
      }

    for (const bool is_along : {false, true})
      {
        const Polynomials &family = data.basis.family(is_along);
        to_modes[is_along]        = transpose(family.weighted_values);
        for (unsigned int side = 0; side < 2; ++side)
          {
            to_end[is_along][side] = SmallMatrix(1, family.end_values.n_columns, [&](auto, auto a) {
              return family.end_values(side, a);
            });
            from_end[is_along][side] = transpose(to_end[is_along][side]);
          }
      }
  }

  std::array<const Pack *, 2>
  BoundaryKernel::open_lanes(const std::size_t batch, const unsigned int axis) const
  {
    std::array<const Pack *, 2> result{};
    for (unsigned int side = 0, face = 2 * axis; side < 2; ++side, ++face)
      if (is_open[face] && !lanes[batch][face].empty())
        result[side] = lanes[batch][face].data();
    return result;
  }

  void
  BoundaryKernel::transform(
    const int i, const int axis, const bool to_points, const Pack *in, Pack *out)
  {
    std::array<const SmallMatrix *, 3> matrices{};
    for (int t = 0; t < layout.dim - 1; ++t)
      {
        const bool is_along = i == tangent(axis, t);
        matrices[t]         = to_points ? &data.basis.family(is_along).values : &to_modes[is_along];
      }
    tensor.transform(layout.dim - 1, matrices, in, out);
  }

  double
  BoundaryKernel::add_convection(const std::size_t  batch,
                                 const unsigned int normal,
                                 const Pack        *u,
                                 const AxisTraces  &traces,
                                 const double       weight,
                                 Pack              *result)
  {
    const int         axis = static_cast<int>(normal);
    const std::size_t n    = point_weights.size();
    const auto        open = open_lanes(batch, normal);

    Pack input = 0.;
    for (int side = 0; side < 2; ++side)
      {
        if (open[side] == nullptr)
          continue;
        const bool has_g = !is_outflow[2 * axis + side];

        for (int i = 0; i < layout.dim; ++i)
          if (const int offset = layout.trace_offset(i, axis); layout.can_jump(i, axis))
            {
              transform(i,
                        axis,
                        true,
                        traces.inside + side * layout.side_size() + offset,
                        &velocity[i * n]);
              if (has_g)
                transform(i, axis, true, &offsets[batch][2 * axis + side][offset], &given[i * n]);
            }
          else
            {
              // The constraint makes this component that of g.
              const Shape shape = layout.shape(i);
              multiply_lines(to_end[1][side],
                             shape.stride(axis),
                             shape.n_outer(axis),
                             u + layout.offset(i),
                             modes.data());
              transform(i, axis, true, modes.data(), &velocity[i * n]);
              for (std::size_t q = i * n; q < (i + 1) * n; ++q)
                given[q] = 2. * velocity[q];
            }

        // The cell integrals of Kernels are integrated by parts, which leaves u.n u / 2 on the
        // face.
        const Pack   factor  = weight * geometry[batch].inverse_h[axis] * *open[side];
        const double outward = 2 * side - 1, to_g = has_g ? 0.5 : 0;
        for (std::size_t q = 0; q < n; ++q)
          {
            const Pack           own_wind = outward * velocity[axis * n + q];
            const OpenFlux<Pack> point(has_g ? outward * to_g * given[axis * n + q] : own_wind);
            Pack                 u_squared = 0., g_squared = 0.;
            for (std::size_t entry = q; entry < velocity.size(); entry += n)
              {
                const Pack value = velocity[entry], g = has_g ? to_g * given[entry] : 0.;
                u_squared += value * value;
                g_squared += g * g;
                velocity[entry] = factor * (0.5 * own_wind * value + point.flux(value, g));
              }
            input += point_weights[q] * factor * point.input(u_squared, g_squared);
          }

        for (int i = 0; i < layout.dim; ++i)
          {
            const Shape shape = layout.shape(i);
            transform(i, axis, false, &velocity[i * n], modes.data());
            multiply_lines(from_end[i == axis][side],
                           shape.stride(axis),
                           shape.n_outer(axis),
                           modes.data(),
                           result + layout.offset(i),
                           true);
          }
      }
    return sum_lanes(geometry[batch].volume * input);
  }

  double
  BoundaryKernel::stiff_power(const std::size_t  batch,
                              const unsigned int axis,
                              const AxisTraces  &traces,
                              const AxisWeights &weights) const
  {
    const BatchGeometry &cells     = geometry[batch];
    const int            face_size = layout.face_size(), normal = static_cast<int>(axis);

    Pack sum = 0.;
    for (int side = 0; side < 2 && !offsets.empty(); ++side)
      for (int i = 0; i < layout.dim; ++i)
        {
          const std::vector<Pack> &twice_g = offsets[batch][2 * axis + side];
          if (twice_g.empty() || !layout.can_jump(i, normal))
            continue;

          // The flux is linear in the traces, so their products with g are enough.
          const int  offset  = layout.trace_offset(i, normal);
          const auto times_g = [&](const Pack *trace) {
            return 0.5 * inner(trace + offset, &twice_g[offset], face_size);
          };
          const Pack *inside  = traces.inside + side * layout.side_size(),
                     *outside = traces.outside[side];
          const Pack jump     = times_g(inside) - times_g(outside);
          sum += weights.viscosity * cells.inverse_h[axis] *
                 cells.sides[axis][side].flux.flux(
                   weights.jump * jump, times_g(inside + face_size), times_g(outside + face_size));
          if (const Pack speed = inside[layout.side_size() - 1]; i == normal)
            sum += normal_jump_weight(
                     weights.stabilization * data.scheme.normal_jump_penalty, speed, speed) *
                   jump;
        }
    return -sum_lanes(cells.volume * cells.inverse_h[axis] * sum);
  }
} // namespace DGDissipation::internal::box
