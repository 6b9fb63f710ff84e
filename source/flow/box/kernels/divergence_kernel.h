#ifndef dg_dissipation_flow_box_kernels_divergence_kernel_h
#define dg_dissipation_flow_box_kernels_divergence_kernel_h

#include <algorithm>

#include "flow/box/kernels/kernels.h"
#include "flow/box/simd/lines.h"

namespace DGDissipation::internal::box
{
  /**
   * The divergence D on a cell and its transpose. The scalar field has @p n modes per axis: those
   * of the pressure, or all that the divergence can have.
   */
  template <int dim, Method method, int degree, int n>
  struct DivergenceKernel
  {
    static constexpr CellLayout layout{dim, method, degree};
    static constexpr Shape      scalar = layout.cube(n);

    /**
     * Calls function(line, start in the velocity, start in the scalar) for each line along an
     * axis that the scalar field shares with that axis' velocity component.
     */
    template <int axis, typename Function>
    static DG_DISSIPATION_INLINE void
    for_each_line(const Function &function)
    {
      constexpr Shape velocity = layout.shape(axis);
      constexpr int   t0 = tangent(axis, 0), t1 = tangent(axis, 1);
      constexpr int   n_outer = scalar.extents[t1];
      DG_DISSIPATION_KEEP_LOOP
      for (int j = 0; j < n_outer; ++j)
        {
          DG_DISSIPATION_KEEP_LOOP
          for (int i = 0; i < n; ++i)
            function(j * n + i,
                     layout.offset(axis) + j * velocity.stride(t1) + i * velocity.stride(t0),
                     j * scalar.stride(t1) + i * scalar.stride(t0));
        }
    }

    /// sigma_a / h along an axis.
    template <int axis>
    static DG_DISSIPATION_INLINE Line<layout.n.pressure>
                                 entries(const KernelData &data, const BatchGeometry &cells)
    {
      Line<layout.n.pressure> sigma;
      for (int a = 0; a < layout.n.pressure; ++a)
        sigma[a] = data.basis.sigma[a] * cells.inverse_h[axis];
      return sigma;
    }

    /// p += D u.
    static void
    add_divergence(const KernelData &data, const BatchGeometry &cells, const Pack *u, Pack *p)
    {
      for_each_pair(
        data, cells, [=](int iu, int ip, const Pack &sigma) { p[ip] += sigma * u[iu]; });
    }

    /// u -= D^T p.
    static void
    subtract_transpose(const KernelData &data, const BatchGeometry &cells, const Pack *p, Pack *u)
    {
      for_each_pair(
        data, cells, [=](int iu, int ip, const Pack &sigma) { u[iu] -= sigma * p[ip]; });
    }

  private:
    /// Calls function(column, row, entry) for the entries of D.
    template <typename Function>
    static DG_DISSIPATION_INLINE void
    for_each_pair(const KernelData &data, const BatchGeometry &cells, const Function &function)
    {
      static_for<dim>([&](auto axis) {
        constexpr int u_stride = layout.shape(axis).stride(axis);
        constexpr int p_stride = scalar.stride(axis);
        constexpr int m        = layout.n.pressure;

        const Line<m> sigma = entries<axis>(data, cells);
        for_each_line<axis>([&](int /*line*/, const int iu, const int ip) {
          DG_DISSIPATION_UNROLL
          for (int a = 0; a < m; ++a)
            function(iu + (a + 1) * u_stride, ip + a * p_stride, sigma[a]);
        });
      });
    }
  };
} // namespace DGDissipation::internal::box

#endif
