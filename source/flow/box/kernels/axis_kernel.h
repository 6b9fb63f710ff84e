#ifndef dg_dissipation_flow_box_kernels_axis_kernel_h
#define dg_dissipation_flow_box_kernels_axis_kernel_h

#include "flow/box/kernels/kernels.h"
#include "flow/box/simd/lines.h"
#include "terms/convection.h"
#include "terms/penalties.h"

namespace DGDissipation::internal::box
{
  /// The terms that couple cells along one axis: the face integrals, and viscosity as a whole.
  template <int dim, Method method, int degree, int axis>
  class AxisKernel
  {
    static constexpr CellLayout layout{dim, method, degree};
    static constexpr int        face_size = layout.face_size();
    static constexpr int        side_size = layout.side_size();
    static constexpr int        n_points  = layout.n.points;

    using FaceValues = std::array<Pack, layout.cube(n_points).size() / n_points>;
    using FaceModes  = std::array<Pack, face_size>;
    using Fluxes     = std::array<std::array<FaceModes, dim>, 2>;

  public:
    [[gnu::flatten]] static void
    compute_traces(const KernelData &data, const Pack *u, const Pack &speed, Pack *traces)
    {
      static_for<dim>([&](auto i) {
        if constexpr (layout.can_jump(i, axis))
          {
            const double *values = data.basis.family(i == axis).end_values.data();
            const double *slopes = data.basis.family(i == axis).end_slopes.data();
            Pack         *trace  = traces + layout.trace_offset(i, axis);
            for_each_line<i>(u, [&](const int line, int /*start*/, const auto &modes) {
              store<side_size>(trace + line, to_points<2>(values, modes));
              store<side_size>(trace + face_size + line, to_points<2>(slopes, modes));
            });
          }
      });
      if constexpr (layout.is_dg)
        traces[side_size - 1] = traces[2 * side_size - 1] = speed;
    }

    [[gnu::flatten]] static void
    add_terms(const KernelData    &data,
              const BatchGeometry &cells,
              const Pack          *u,
              const AxisTraces    &traces,
              const AxisWeights   &weights,
              Pack                *result)
    {
      Fluxes convective_flux;
      if (weights.convection == 0)
        convective_flux = {};
      else
        compute_convective_fluxes(data, u, traces, convective_flux);
      for (int side = 0; side < 2; ++side)
        for (int i = 0; i < dim && weights.open_lanes[side] != nullptr; ++i)
          for (int a = 0; a < face_size && layout.can_jump(i, axis); ++a)
            convective_flux[side][i][a] *= 1. - *weights.open_lanes[side];

      const Pack inverse_h  = cells.inverse_h[axis];
      const Pack convection = weights.convection * inverse_h;
      const Pack viscosity  = weights.viscosity * inverse_h * inverse_h;
      if (weights.viscosity == 0 && weights.stabilization == 0)
        return add_fluxes(data, convective_flux, convection, result);

      // The viscous face terms are linear in the jump and in the two slopes.
      std::array<Line<3>, 2> on_slope, on_value;
      Line<2>                jump_penalty{};
      static_for<2>([&](auto side) {
        const BatchGeometry::Side &face = cells.sides[axis][side];
        const Line<3>              jump{{{weights.jump, 0., 0.}}}, own{{{0., 1., 0.}}},
          other{{{0., 0., face.ratio}}};
        on_slope[side] = (-1. * viscosity) * face.flux.defect(jump, own, other);
        on_value[side] = (weights.flux * viscosity) * face.flux.flux(jump, own, other);
        if constexpr (layout.is_dg)
          jump_penalty[side] =
            inverse_h * normal_jump_weight(weights.stabilization * data.scheme.normal_jump_penalty,
                                           traces.inside[side_size - 1],
                                           traces.outside[side][side_size - 1]);
      });

      static_for<dim>([&](auto i) {
        constexpr int n = layout.shape(i).extents[axis], stride = layout.shape(i).stride(axis);

        const Polynomials &family    = data.basis.family(i == axis);
        const double      *stiffness = family.stiffness.data();
        const double      *values = family.end_values.data(), *slopes = family.end_slopes.data();
        const AxisTraces   t = traces;

        for_each_line<i>(
          u, [&]([[maybe_unused]] const int line, const int start, const auto &modes) {
            // The factors on the symmetric modes, and on the others.
            [[maybe_unused]] Line<2> value, slope;
            if constexpr (layout.can_jump(i, axis))
              {
                static_for<2>([&](auto side) {
                  const int     index   = layout.trace_offset(i, axis) + line;
                  const Pack   *inside  = &t.inside[side * side_size + index];
                  const Pack   *outside = &t.outside[side][index];
                  const Line<3> given{
                    {{inside[0] - outside[0], inside[face_size], outside[face_size]}}};

                  // The trace of Method::dg has no softness.
                  slope[side] =
                    layout.is_dg ? on_slope[side][0] * given[0] : inner(on_slope[side], given);
                  value[side] =
                    inner(on_value[side], given) + convection * convective_flux[side][i][line];
                  if constexpr (i == axis)
                    value[side] += jump_penalty[side] * given[0];
                });
                value = {{{value[0] + value[1], value[0] - value[1]}}};
                slope = {{{slope[0] + slope[1], slope[0] - slope[1]}}};
              }

            DG_DISSIPATION_UNROLL
            for (std::ptrdiff_t a = 0; a < n; ++a)
              {
                // The derivatives of the phi_a are orthogonal.
                Pack sum = result[start + a * stride] +
                           viscosity * (i == axis ? stiffness[a * n + a] * modes.entries[a] :
                                                    dot<2>(stiffness + a * n, modes, a % 2));
                if constexpr (layout.can_jump(i, axis))
                  sum = sum + values[a] * value.entries[a % 2] + slopes[a] * slope.entries[a % 2];
                result[start + a * stride] = sum;
              }
          });
      });
    }

  private:
    /// Calls function(index on the face, start in the cell, modes) for each line of component i.
    template <int i, typename Function>
    static DG_DISSIPATION_INLINE void
    for_each_line(const Pack *u, const Function &function)
    {
      constexpr Shape shape = layout.shape(i);
      constexpr int   n = shape.extents[axis], stride = shape.stride(axis);
      constexpr int   n_outer = shape.n_outer(axis), offset = layout.offset(i);
      DG_DISSIPATION_KEEP_LOOP
      for (int outer = 0; outer < n_outer; ++outer)
        {
          DG_DISSIPATION_KEEP_LOOP
          for (int inner = 0; inner < stride; ++inner)
            {
              const int start = offset + outer * n * stride + inner;
              function(outer * stride + inner, start, load<n, stride>(u + start));
            }
        }
    }

    /// The short way for convection alone, which each row of the budget asks for.
    static void
    add_fluxes(const KernelData &data, const Fluxes &fluxes, const Pack factor, Pack *result)
    {
      static_for<dim>([&](auto i) {
        constexpr int n = layout.shape(i).extents[axis], stride = layout.shape(i).stride(axis);
        const double *values = data.basis.family(i == axis).end_values.data();
        if constexpr (layout.can_jump(i, axis))
          for_each_line<i>(result, [&](const int line, const int start, const auto & /*modes*/) {
            const Line<2> ends{{{fluxes[0][i][line], fluxes[1][i][line]}}};
            add<stride>(result + start, factor, to_modes<n>(values, ends));
          });
      });
    }

    /// Evaluates a trace of component i at the quadrature points of the face, or integrates there.
    template <int i, bool is_to_points>
    static void
    transform_face(const ModalBasis &basis, const Pack *in, Pack *out)
    {
      constexpr int t0 = tangent(axis, 0), t1 = tangent(axis, 1);
      constexpr int n0 = layout.shape(i).extents[t0], n1 = layout.shape(i).extents[t1];

      const auto table = [&](const int t) {
        return (is_to_points ? basis.family(i == t).values : basis.family(i == t).weighted_values)
          .data();
      };
      if constexpr (dim == 2)
        sweep<is_to_points, is_to_points ? n0 : n_points, is_to_points ? n_points : n0, 1, 1>(
          table(t0), in, out);
      else
        {
          std::array<Pack, std::size_t{n_points} * n1> half_way;
          if constexpr (is_to_points)
            {
              sweep<true, n0, n_points, 1, n1>(table(t0), in, half_way.data());
              sweep<true, n1, n_points, n_points, 1>(table(t1), half_way.data(), out);
            }
          else
            {
              sweep<false, n_points, n1, n_points, 1>(table(t1), in, half_way.data());
              sweep<false, n_points, n0, 1, n1>(table(t0), half_way.data(), out);
            }
        }
    }

    /**
     * The moments of
     *   (u.n u + {u}.n u') / 2 + theta / 2 |{u}.n| (u - u'),
     * where u' is the value outside. This is what is left on the faces when the skew-symmetric
     * form is integrated by parts.
     */
    [[gnu::flatten, gnu::noinline]] static void
    compute_convective_fluxes(const KernelData &data,
                              const Pack       *u,
                              const AxisTraces &traces,
                              Fluxes           &fluxes)
    {
      const ModalBasis &basis = data.basis;
      const double      theta = data.scheme.upwind_factor;

      // Half the outward velocity on either side.
      std::array<FaceModes, 2> half_outflow;
      const double            *end_values = basis.along.end_values.data();
      for_each_line<axis>(u, [&](const int line, int /*start*/, const auto &modes) {
        const Line<2> ends    = to_points<2>(end_values, modes);
        half_outflow[0][line] = -0.5 * ends[0];
        half_outflow[1][line] = 0.5 * ends[1];
      });

      // With a continuous normal component, what leaves one cell enters the next.
      const bool is_lower_known = !layout.is_dg && traces.from_below != nullptr;
      for (int side = is_lower_known ? 1 : 0; side < 2; ++side)
        {
          const Pack *inside  = &traces.inside[side * side_size];
          const Pack *outside = traces.outside[side];

          // The flux is inner u + outer u'. For the central flux of a continuous normal component
          // the two weights agree, and one evaluation of u + u' is enough.
          const bool has_one_weight = !layout.is_dg && theta == 0;
          FaceValues inner, outer;
          transform_face<axis, true>(basis, half_outflow[side].data(), inner.data());
          if constexpr (layout.is_dg)
            transform_face<axis, true>(
              basis, outside + layout.trace_offset(axis, axis), outer.data());
          if (!has_one_weight)
            for (std::size_t q = 0; q < inner.size(); ++q)
              {
                const Pack mean =
                  layout.is_dg ? 0.5 * (inner[q] + (side - 0.5) * outer[q]) : inner[q];
                const auto weights = convective_weights(mean, theta);
                inner[q] += weights.own;
                outer[q] = weights.other;
              }

          static_for<dim>([&](auto i) {
            if constexpr (layout.can_jump(i, axis))
              {
                constexpr int offset = layout.trace_offset(i, axis);
                FaceModes    &modes  = fluxes[side][i];
                FaceValues    flux;
                if (has_one_weight)
                  {
                    for (int a = 0; a < face_size; ++a)
                      modes[a] = inside[offset + a] + outside[offset + a];
                    transform_face<i, true>(basis, modes.data(), flux.data());
                    for (std::size_t q = 0; q < flux.size(); ++q)
                      flux[q] *= inner[q];
                  }
                else
                  {
                    FaceValues other;
                    transform_face<i, true>(basis, inside + offset, flux.data());
                    transform_face<i, true>(basis, outside + offset, other.data());
                    for (std::size_t q = 0; q < flux.size(); ++q)
                      flux[q] = inner[q] * flux[q] + outer[q] * other[q];
                  }
                transform_face<i, false>(basis, flux.data(), modes.data());
              }
          });
        }

      for (int t = 0; t < dim - 1 && !layout.is_dg; ++t)
        for (int a = 0, i = tangent(axis, t); a < face_size; ++a)
          {
            traces.for_above[t * face_size + a] = -1. * fluxes[1][i][a];
            if (is_lower_known)
              fluxes[0][i][a] = traces.from_below[t * face_size + a];
          }
    }
  };
} // namespace DGDissipation::internal::box

#endif
