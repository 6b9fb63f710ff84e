#ifndef dg_dissipation_flow_box_kernels_model_kernel_h
#define dg_dissipation_flow_box_kernels_model_kernel_h

#include "flow/box/kernels/kernels.h"
#include "flow/box/simd/lines.h"
#include "terms/eddy_viscosity.h"

namespace DGDissipation::internal::box
{
  /**
   * Replaces gradients on the unit cell by nu_t (g + g^T), as the gradient of a test function on
   * the unit cell needs it. Entry (i, j) of point q is at (i dim + j) n_points + q.
   */
  template <int dim>
  [[gnu::noinline, gnu::flatten]] void
  compute_eddy_stresses(const KernelData    &data,
                        const BatchGeometry &cells,
                        const bool           update,
                        const int            n_points,
                        Pack                *viscosities,
                        Pack                *tensors)
  {
    const std::array<Pack, 3> inverse_h = cells.inverse_h;
    const Pack                length    = cells.resolution;
    const SchemeSettings      scheme    = data.scheme;
    EddyViscosity::visit(*scheme.model, [&](const auto model) {
      for (int q = 0; q < n_points; ++q)
        {
          const auto for_each_entry = [&](const auto &function) {
            static_for<dim * dim>(
              [&](auto e) { function(e / dim, e % dim, tensors[e * n_points + q]); });
          };
          VelocityGradient<Pack> g{}, on_cell{};
          for_each_entry([&](int i, int j, const Pack &entry) {
            on_cell[i][j] = entry;
            g[i][j]       = inverse_h[j] * entry;
          });
          if (update)
            viscosities[q] = EddyViscosity::viscosity<dim>(model, scheme, length, g, on_cell);
          const Pack nu = viscosities[q];
          for_each_entry([&](int i, int j, Pack &entry) {
            entry = EddyViscosity::stress(nu * inverse_h[j], g, i, j);
          });
        }
    });
  }

  /// The work of ModelSweep on a batch of cells, in the notation of that class.
  template <int dim, Method method, int degree>
  class ModelKernel
  {
    static constexpr CellLayout layout{dim, method, degree};
    static constexpr int        n_points = layout.n.along;

  public:
    static void
    solve_for_potential(const KernelData    &data,
                        const BatchGeometry &cells,
                        const bool           update,
                        Pack                *viscosities,
                        Pack                *field)
    {
      const auto divide = [&] {
        const Pack *inverse = cells.inverse_stiffness.data();
        for (int a = 0; a < layout.cell_size(); ++a)
          field[a] *= inverse[a];
      };

      rotate(data.modes_across.forward.data(), field);
      divide();
      integrate<dim - 1>(data, field, [&](Pack *tensors) {
        compute_eddy_stresses<dim>(data, cells, update, n_points, viscosities, tensors);
        viscosities += n_points;
      });
      divide();
      rotate(data.modes_across.backward.data(), field);
    }

  private:
    /// Along its own axis a component is in the StiffnessModes already.
    [[gnu::noinline]] static void
    rotate(const double *matrix, Pack *field)
    {
      constexpr int n = layout.n.across;
      static_for<dim * dim>([&](auto e) {
        constexpr int i = e / dim, axis = e % dim;
        constexpr int stride = layout.shape(i).stride(axis), n_lines = layout.shape(i).size() / n;
        if constexpr (i != axis)
          {
            DG_DISSIPATION_KEEP_LOOP
            for (int line = 0; line < n_lines; ++line)
              {
                Pack *start = field + layout.offset(i) + line / stride * stride * n + line % stride;
                store<stride>(start, multiply<n, false>(matrix, load<n, stride>(start)));
              }
          }
      });
    }

    /**
     * A slice that spans the first n_axes axes holds, for each component, its value and then its
     * derivatives along the other axes, from the last one down.
     */
    static constexpr int
    offset(const int i, const int field, const int n_axes)
    {
      const int before = i == 0 ? 0 : offset(i - 1, dim - n_axes + 1, n_axes);
      return before + field * layout.shape(i).stride(n_axes);
    }

    /**
     * Goes from the modes on the axes up to @p axis to the gradients on lines of points, lets
     * @p to_stresses replace these, and comes back with the integrals. It takes a slice at a time,
     * so that the inner levels stay in the first-level cache.
     */
    template <int axis, typename Function>
    [[gnu::flatten]] static void
    integrate(const KernelData &data, Pack *modes, const Function &to_stresses)
    {
      // On the last level the entries go where compute_eddy_stresses() expects them.
      constexpr int n_fields   = dim - axis;
      constexpr int slice_size = axis == 0 ? dim * dim : offset(dim, 0, axis);
      constexpr int step       = axis == 0 ? 1 : slice_size;
      std::array<Pack, std::size_t{n_points} * slice_size> slices;

      const auto for_each_line = [&](const auto &function) {
        static_for<dim>([&](auto i) {
          constexpr int n_lines = layout.shape(i).stride(axis);
          const auto    points  = [&](const int field) {
            return &slices[axis == 0 ? (i * dim + dim - field) * n_points : offset(i, field, axis)];
          };
          static_for<n_fields>([&](auto f) {
            Pack *start  = modes + offset(i, f, axis + 1);
            Pack *values = axis == 0 && f == 0 ? nullptr : points(f), *slopes = points(n_fields);
            DG_DISSIPATION_KEEP_LOOP
            for (int line = 0; line < n_lines; ++line)
              function(i, f, data.stiffness_modes(i == axis), line, start + line, values, slopes);
          });
        });
      };

      for_each_line(
        [](auto i, auto f, const auto &tables, int line, Pack *start, Pack *values, Pack *slopes) {
          constexpr int n = layout.shape(i).extents[axis], stride = layout.shape(i).stride(axis);
          if constexpr (axis > 0 || f > 0)
            store<step>(values + line,
                        to_points<n_points>(tables.values.data(), load<n, stride>(start)));
          if constexpr (f == 0)
            store<step>(
              slopes + line,
              to_points<n_points>(tables.slopes.data(), load<n - 1, stride>(start + stride)));
        });

      if constexpr (axis == 0)
        to_stresses(slices.data());
      else
        {
          DG_DISSIPATION_KEEP_LOOP
          for (std::size_t start = 0; start < slices.size(); start += slice_size)
            integrate<axis - 1>(data, &slices[start], to_stresses);
        }

      for_each_line(
        [](auto i, auto f, const auto &tables, int line, Pack *start, Pack *values, Pack *slopes) {
          constexpr int n = layout.shape(i).extents[axis], stride = layout.shape(i).stride(axis);
          Line<n>       sum{};
          if constexpr (axis > 0 || f > 0)
            sum = to_modes<n>(tables.weighted_values.data(), load<n_points, step>(values + line));
          if constexpr (f == 0)
            add<1>(
              &sum[1],
              1.,
              to_modes<n - 1>(tables.weighted_slopes.data(), load<n_points, step>(slopes + line)));
          store<stride>(start, sum);
        });
    }
  };
} // namespace DGDissipation::internal::box

#endif
