#ifndef dg_dissipation_flow_box_axis_kernel_h
#define dg_dissipation_flow_box_axis_kernel_h

#include "flow/box/kernels.h"
#include "flow/box/lines.h"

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

    using FaceValues = std::array<Simd, layout.cube(n_points).size() / n_points>;
    using FaceModes  = std::array<Simd, face_size>;

  public:
    static void
    compute_traces(const KernelData &data, const Simd *u, const Simd &speed, Simd *traces)
    {
      static_for<dim>([&](auto i) {
        if constexpr (layout.can_jump(i, axis))
          {
            const double *values = data.basis.family(i == axis).end_values.data();
            const double *slopes = data.basis.family(i == axis).end_slopes.data();
            Simd         *trace  = traces + layout.trace_offset(i, axis);
            for_each_line<i>(u, [&](const int line, int /*start*/, const auto &modes) {
              store<side_size>(trace + line, to_points<2>(values, modes));
              store<side_size>(trace + face_size + line, to_points<2>(slopes, modes));
            });
          }
      });
      if constexpr (layout.is_dg)
        traces[side_size - 1] = traces[2 * side_size - 1] = speed;
    }

    static void
    add_terms(const KernelData    &data,
              const BatchGeometry &cells,
              const Simd          *u,
              const AxisTraces    &traces,
              const AxisWeights   &weights,
              Simd                *result)
    {
      std::array<std::array<FaceModes, dim>, 2> convective_flux;
      if (weights.convection == 0)
        convective_flux = {};
      else
        compute_convective_fluxes(data, u, traces, convective_flux);

      const Simd inverse_h  = cells.inverse_h[axis];
      const Simd convection = weights.convection * inverse_h;
      const Simd viscosity  = weights.viscosity * inverse_h * inverse_h;
      const Simd on_flux = weights.flux * viscosity, on_defect = -1. * viscosity,
                 on_jump = weights.jump;

      Line<2> jump_penalty{};
      if constexpr (layout.is_dg)
        for (int side = 0; side < 2; ++side)
          jump_penalty[side] = weights.stabilization * data.scheme.normal_jump_penalty / 2 *
                               inverse_h *
                               (traces.inside[side_size - 1] + traces.outside[side][side_size - 1]);

      static_for<dim>([&](auto i) {
        constexpr int n = layout.shape(i).extents[axis], stride = layout.shape(i).stride(axis);

        const Polynomials &family    = data.basis.family(i == axis);
        const double      *stiffness = family.stiffness.data();
        const double      *values = family.end_values.data(), *slopes = family.end_slopes.data();
        const std::array<BatchGeometry::Side, 2> sides = cells.sides[axis];
        const AxisTraces                         t     = traces;

        for_each_line<i>(
          u, [&]([[maybe_unused]] const int line, const int start, const auto &modes) {
            Line<n> sum = load<n, stride>(result + start);
            add<1>(&sum[0], viscosity, multiply<n, false>(stiffness, modes));
            if constexpr (layout.can_jump(i, axis))
              {
                Line<2> on_value, on_slope;
                DG_DISSIPATION_UNROLL
                for (int side = 0; side < 2; ++side)
                  {
                    const int   index          = layout.trace_offset(i, axis) + line;
                    const Simd *inside         = &t.inside[side * side_size + index];
                    const Simd *outside        = &t.outside[side][index];
                    const Simd  jump           = on_jump * (inside[0] - outside[0]);
                    const Simd  own            = inside[face_size],
                               other           = sides[side].ratio * outside[face_size];
                    const FaceFlux<Simd> &face = sides[side].flux;

                    // The trace of Method::dg has no softness, and a constant zero saves the work.
                    on_slope[side] = on_defect * (layout.is_dg ? face.defect<Simd>(jump, 0., 0.) :
                                                                 face.defect(jump, own, other));
                    on_value[side] = on_flux * face.flux(jump, own, other) +
                                     convection * convective_flux[side][i][line];
                    if constexpr (i == axis)
                      on_value[side] += jump_penalty[side] * jump;
                  }
                sum = sum + to_modes<n>(values, on_value) + to_modes<n>(slopes, on_slope);
              }
            store<stride>(result + start, sum);
          });
      });
    }

  private:
    /// Calls function(index on the face, start in the cell, modes) for each line of component i.
    template <int i, typename Function>
    static DG_DISSIPATION_INLINE void
    for_each_line(const Simd *u, const Function &function)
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

    /// Evaluates a trace of component i at the quadrature points of the face, or integrates there.
    template <int i, bool is_to_points>
    static void
    transform_face(const ModalBasis &basis, const Simd *in, Simd *out)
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
          std::array<Simd, std::size_t{n_points} * n1> half_way;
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
    static void
    compute_convective_fluxes(const KernelData                          &data,
                              const Simd                                *u,
                              const AxisTraces                          &traces,
                              std::array<std::array<FaceModes, dim>, 2> &fluxes)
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

      for (int side = 0; side < 2; ++side)
        {
          const Simd *inside  = &traces.inside[side * side_size];
          const Simd *outside = traces.outside[side];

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
                const Simd mean =
                  layout.is_dg ? 0.5 * (inner[q] + (side - 0.5) * outer[q]) : inner[q];
                const Simd upwind = theta * abs(mean);
                inner[q] += upwind;
                outer[q] = mean - upwind;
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
    }
  };
} // namespace DGDissipation::internal::box

#endif
