#ifndef dg_dissipation_flow_deformed_frame_h
#define dg_dissipation_flow_deformed_frame_h

#include "flow/box/simd/lines.h"

namespace DGDissipation::internal::box
{
  /// The @p n components of a field in a point, and their derivatives along the axes of the box.
  template <int dim, int n>
  struct Jet
  {
    Line<n>                  value;
    std::array<Line<n>, dim> slopes;
  };

  /**
   * The deformation x = X + a phi(X) in one point of each cell of a batch. Its gradient is
   * F = 1 + a g^T with g = grad phi, so that it is cheaper to apply than to load from memory.
   */
  template <int dim>
  struct Frame
  {
    using Vector = Line<dim>;

    /// F v
    Vector
    times(const Vector &v) const
    {
      return v + inner(g, v) * a;
    }

    /// F^T v
    Vector
    transpose_times(const Vector &v) const
    {
      return v + inner(a, v) * g;
    }

    /// F^-1 v
    Vector
    inverse_times(const Vector &v) const
    {
      return v - (inverse_determinant * inner(g, v)) * a;
    }

    /// F^-T v, which takes the gradient of a scalar on the box to that on the deformed cell.
    Vector
    inverse_transpose_times(const Vector &v) const
    {
      return v - (inverse_determinant * inner(a, v)) * g;
    }

    /// The Piola map F w / det(F).
    Vector
    push_forward(const Vector &w) const
    {
      return inverse_determinant * times(w);
    }

    /// With the derivatives of the product.
    Jet<dim, dim>
    push_forward(const Jet<dim, dim> &w) const
    {
      Jet<dim, dim> u;
      u.value = push_forward(w.value);
      static_for<dim>([&](auto d) {
        u.slopes[d] = inverse_determinant * (times(w.slopes[d]) + inner(hessian[d], w.value) * a -
                                             inner(hessian[d], a) * u.value);
      });
      return u;
    }

    /// The transposes of these two.
    Vector
    pull_back(const Vector &u) const
    {
      return inverse_determinant * transpose_times(u);
    }

    Jet<dim, dim>
    pull_back(const Jet<dim, dim> &u) const
    {
      Jet<dim, dim> w;
      Vector        value = u.value, bending{};
      static_for<dim>([&](auto d) {
        const Vector slope = inverse_determinant * u.slopes[d];
        w.slopes[d]        = transpose_times(slope);
        value              = value - inner(hessian[d], a) * slope;
        bending            = bending + inner(a, slope) * hessian[d];
      });
      w.value = pull_back(value) + bending;
      return w;
    }

    Vector                  a, g;
    std::array<Vector, dim> hessian;
    Pack                    determinant, inverse_determinant;
  };

  template <int n>
  Line<n>
  unit_vector(const int axis)
  {
    return make_line<n>([&](const int d) { return d == axis ? 1. : 0.; });
  }

  /// The derivative of a field along a @p direction on the box.
  template <int dim, int n>
  Line<n>
  derivative_along(const Jet<dim, n> &u, const Line<dim> &direction)
  {
    Line<n> sum = direction[0] * u.slopes[0];
    static_for<dim - 1>([&](auto d) { sum = sum + direction[d + 1] * u.slopes[d + 1]; });
    return sum;
  }

  /// What tests @p value with a field, and @p slope with its derivative along a @p direction.
  template <int dim, int n>
  Jet<dim, n>
  test_along(const Line<n> &value, const Line<n> &slope, const Line<dim> &direction)
  {
    Jet<dim, n> result;
    result.value = value;
    static_for<dim>([&](auto d) { result.slopes[d] = direction[d] * slope; });
    return result;
  }

  /// Row i is the gradient of component i on the deformed cell.
  template <int dim, int n>
  std::array<Line<dim>, n>
  gradient_of(const Jet<dim, n> &u, const Frame<dim> &frame)
  {
    std::array<Line<dim>, n> rows;
    static_for<n>([&](auto i) {
      rows[i] =
        frame.inverse_transpose_times(make_line<dim>([&](int d) { return u.slopes[d][i]; }));
    });
    return rows;
  }

  /// What tests @p factor times a tensor with that gradient.
  template <int dim, std::size_t n>
  Jet<dim, n>
  test_gradient(const Pack &factor, const std::array<Line<dim>, n> &rows, const Frame<dim> &frame)
  {
    Jet<dim, n> result{};
    static_for<n>([&](auto i) {
      const Line<dim> row = factor * frame.inverse_times(rows[i]);
      static_for<dim>([&](auto d) { result.slopes[d][i] = row[d]; });
    });
    return result;
  }

  template <int dim, std::size_t n>
  Pack
  squared_norm(const std::array<Line<dim>, n> &rows)
  {
    Pack sum = 0.;
    static_for<n>([&](auto i) { sum += inner(rows[i], rows[i]); });
    return sum;
  }

  template <int dim, std::size_t n>
  Pack
  trace_of(const std::array<Line<dim>, n> &rows)
  {
    Pack sum = 0.;
    static_for<dim>([&](auto i) { sum += rows[i][i]; });
    return sum;
  }
} // namespace DGDissipation::internal::box

#endif
