#ifndef dg_dissipation_flow_box_kernels_convection_kernel_h
#define dg_dissipation_flow_box_kernels_convection_kernel_h

#include "flow/box/kernels/divergence_kernel.h"

namespace DGDissipation::internal::box
{
  /**
   * The cell integrals of convection,
   *   -(u x u, grad v) - (u div u, v) / 2,
   * of which the second is only needed for Method::dg. The factors are the velocity components and
   * the divergence. Each distinct product of two is formed once at the quadrature points and
   * reduced to its moments; the derivative of the test function is then a small matrix on those.
   */
  template <int dim, Method method, int degree>
  class ConvectionKernel
  {
    static constexpr CellLayout layout{dim, method, degree};
    static constexpr int        n_points  = layout.n.points;
    static constexpr int        n_factors = layout.is_dg ? dim + 1 : dim;

  public:
    /**
     * For Method::dg, the modes of the divergence must follow those of the velocity.
     *
     * With @p up_to_gradient, Method::hdiv_hdg takes the last diagonal entry of u x u from all
     * of them, which saves a product.
     */
    static void
    add_cell_integrals(const KernelData    &data,
                       const BatchGeometry &cells,
                       const Pack          *factors,
                       const double         weight,
                       const bool           up_to_gradient,
                       Pack                *result)
    {
      std::array<Pack, products_size(dim)> moments;
      compute_moments<dim - 1>(data.basis, factors, up_to_gradient, moments.data());

      static_for<dim>([&](auto i) {
        Pack *component = result + layout.offset(i);
        static_for<dim>([&](auto j) {
          constexpr int offset = product_offset(std::min<int>(i, j), std::max<int>(i, j), dim);
          if (is_needed(i, j, up_to_gradient))
            add_weak_derivative<i, j>(
              data, moments.data() + offset, -weight * cells.inverse_h[j], component);
        });
        if constexpr (layout.is_dg)
          for (int a = 0; a < layout.shape(i).size(); ++a)
            component[a] -= weight / 2 * moments[product_offset(i, dim, dim) + a];
      });
    }

  private:
    static constexpr bool
    is_needed(const int f, const int g, const bool up_to_gradient)
    {
      return layout.is_dg || f != dim - 1 || g != dim - 1 || !up_to_gradient;
    }

    /// A product is tested with the phi_a on the axis of exactly one of its factors.
    static constexpr bool
    is_along(const int f, const int g, const int axis)
    {
      return (f == axis) != (g == axis);
    }

    static constexpr Shape
    product_shape(const int f, const int g)
    {
      Shape shape = layout.cube(layout.n.across);
      for (int axis = 0; axis < dim; ++axis)
        if (is_along(f, g, axis))
          shape = shape.with(axis, layout.n.along);
      return shape;
    }

    // The next three functions place the fields of a slice that spans the first n_axes axes.
    static constexpr int
    factor_offset(const int f, const int n_axes)
    {
      return f == 0 ? 0 : factor_offset(f - 1, n_axes) + layout.shape(f - 1).stride(n_axes);
    }

    static constexpr int
    product_offset(const int f, const int g, const int n_axes)
    {
      int offset = 0;
      for (int a = 0; a < dim; ++a)
        for (int b = a; b < n_factors; ++b)
          if (a < f || (a == f && b < g))
            offset += product_shape(a, b).stride(n_axes);
      return offset;
    }

    static constexpr int
    products_size(const int n_axes)
    {
      return product_offset(dim, dim, n_axes);
    }

    template <typename Function>
    static DG_DISSIPATION_INLINE void
    for_each_product(const Function &function)
    {
      static_for<dim>([&](auto f) {
        static_for<n_factors - f>(
          [&](auto step) { function(f, std::integral_constant<int, f + step>()); });
      });
    }

    /**
     * Goes from the modes of the factors to the moments of the products on the axes up to @p axis,
     * a slice at a time, so that the inner levels stay in the first-level cache. The two arrays
     * may be the same.
     */
    template <int axis>
    [[gnu::flatten]] static void
    compute_moments(const ModalBasis &basis,
                    const Pack       *factors,
                    const bool        up_to_gradient,
                    Pack             *products)
    {
      constexpr int slice_size = products_size(axis);
      static_assert(slice_size >= factor_offset(n_factors, axis));

      using Tables = std::array<const double *, 2>;
      const Tables values{{basis.across.values.data(), basis.along.values.data()}};
      const Tables weighted{
        {basis.across.weighted_values.data(), basis.along.weighted_values.data()}};

      const auto evaluate = [&](auto f, const int line) {
        constexpr Shape shape  = layout.shape(f);
        constexpr int   offset = factor_offset(f, axis + 1);
        return to_points<n_points>(
          values[f == axis],
          load<shape.extents[axis], shape.stride(axis)>(factors + offset + line));
      };
      const auto integrate = [&](auto f, auto g, const int line, const Line<n_points> &points) {
        constexpr Shape shape  = product_shape(f, g);
        constexpr int   offset = product_offset(f, g, axis + 1);
        store<shape.stride(axis)>(
          products + offset + line,
          to_modes<shape.extents[axis]>(weighted[is_along(f, g, axis)], points));
      };

      if constexpr (axis == 0)
        {
          std::array<Line<n_points>, n_factors> points;
          static_for<n_factors>([&](auto f) { points[f] = evaluate(f, 0); });
          Line<n_points> removed{};
          if (!is_needed(dim - 1, dim - 1, up_to_gradient))
            removed = points[dim - 1] * points[dim - 1];
          for_each_product([&](auto f, auto g) {
            const Line<n_points> product = points[f] * points[g];
            if (is_needed(f, g, up_to_gradient))
              integrate(f, g, 0, f == g ? product - removed : product);
          });
        }
      else
        {
          std::array<Pack, std::size_t{n_points} * slice_size> slices;
          static_for<n_factors>([&](auto f) {
            constexpr int n_lines = layout.shape(f).stride(axis), offset = factor_offset(f, axis);
            DG_DISSIPATION_KEEP_LOOP
            for (int line = 0; line < n_lines; ++line)
              store<slice_size>(&slices[offset + line], evaluate(f, line));
          });

          DG_DISSIPATION_KEEP_LOOP
          for (std::size_t start = 0; start < slices.size(); start += slice_size)
            compute_moments<axis - 1>(basis, &slices[start], up_to_gradient, &slices[start]);

          for_each_product([&](auto f, auto g) {
            constexpr int n_lines = product_shape(f, g).stride(axis);
            constexpr int offset  = product_offset(f, g, axis);
            if (!is_needed(f, g, up_to_gradient))
              return;
            DG_DISSIPATION_KEEP_LOOP
            for (int line = 0; line < n_lines; ++line)
              integrate(f, g, line, load<n_points, slice_size>(&slices[offset + line]));
          });
        }
    }

    /// Adds factor (u_i u_j, d v_i / d x_j) on the unit cell to component i.
    template <int i, int j>
    static void
    add_weak_derivative(const KernelData &data,
                        const Pack       *moments,
                        const Pack        factor,
                        Pack             *result)
    {
      constexpr Shape in = product_shape(i, j), out = layout.shape(i);
      constexpr int   stride = out.stride(j), n_outer = out.n_outer(j);
      constexpr int   in_step = in.stride(j + 1), out_step = out.stride(j + 1);

      const double *sigma  = data.basis.sigma.data();
      const double *matrix = data.basis.weak_derivative.data();
      DG_DISSIPATION_KEEP_LOOP
      for (int o = 0; o < n_outer; ++o, moments += in_step, result += out_step)
        {
          DG_DISSIPATION_KEEP_LOOP
          for (int line = 0; line < stride; ++line)
            if constexpr (i == j)
              for (int a = 0; a < layout.n.pressure; ++a)
                result[line + (a + 1) * stride] += factor * sigma[a] * moments[line + a * stride];
            else
              add<stride>(result + line,
                          factor,
                          multiply<out.extents[j], true>(
                            matrix, load<in.extents[j], stride>(moments + line)));
        }
    }
  };
} // namespace DGDissipation::internal::box

#endif
