#ifndef dg_dissipation_flow_box_kernels_projection_kernel_h
#define dg_dissipation_flow_box_kernels_projection_kernel_h

#include <limits>

#include "flow/box/kernels/divergence_kernel.h"

namespace DGDissipation::internal::box
{
  /// The arithmetic of the three steps of DirectProjection, in the notation of that class.
  template <int dim, Method method, int degree>
  class ProjectionKernel
  {
    static constexpr CellLayout layout{dim, method, degree};
    static constexpr int        m          = layout.n.pressure;
    static constexpr int        n_fields   = layout.n_face_fields();
    static constexpr int        field_size = layout.face_field_size();
    static constexpr int        n_unknowns = layout.n_face_unknowns();
    static constexpr Shape      scalar     = layout.cube(m);

    using Divergence = DivergenceKernel<dim, method, degree, m>;

  public:
    /// p = (D D^T)^-1 (D u + p), then u -= D^T p, and this cell's part of r = (-J u, -Q^T p).
    static void
    project_on_cell(
      const KernelData &data, const BatchGeometry &cells, Pack *u, Pack *p, Pack *residuals)
    {
      Divergence::add_divergence(data, cells, u, p);
      solve_and_subtract(data, cells, p, u);

      const double *phi = data.basis.along.end_values.data();
      const double *psi = data.basis.across.end_values.data();
      static_for<dim>([&](auto axis) {
        constexpr int u_stride = layout.shape(axis).stride(axis);

        const double inverse_h = 1 / data.mean_h[axis];
        Pack        *left = &residuals[2 * axis * n_unknowns], *right = left + n_unknowns;
        Divergence::template for_each_line<axis>([&](const int line, const int iu, const int ip) {
          const Line<2> velocity = to_points<2>(phi, load<m + 1, u_stride>(u + iu));
          left[line]             = inverse_h * velocity[0];
          right[line]            = -inverse_h * velocity[1];
          if constexpr (layout.is_dg)
            {
              const Line<2> pressure   = to_points<2>(psi, load<m, scalar.stride(axis)>(p + ip));
              left[field_size + line]  = -0.5 * pressure[0];
              right[field_size + line] = -0.5 * pressure[1];
            }
        });
      });
    }

    /// Replaces r by x = (lambda, j) for one wave vector per lane. See projection_symbol().
    static void
    solve_for_faces(const std::array<const Pack *, 3> &symbols, Pack *values)
    {
      constexpr int eigenvalues = m * m, coupling = eigenvalues + m;
      constexpr int face_matrix = coupling + n_fields * m;

      std::array<Pack, scalar.size()> p{};
      static_for<dim>([&](auto axis) {
        Pack *r = &values[axis * n_unknowns];
        rotate_tangents<axis, true>(symbols, r);
        for (int f = 0; f < n_fields; ++f)
          {
            const Line<m> ug = load<m, 1>(&symbols[axis][coupling + f * m]);
            Divergence::template for_each_line<axis>([&](const int line, int /*iu*/, const int ip) {
              DG_DISSIPATION_UNROLL
              for (int a = 0; a < m; ++a)
                p[ip + a * scalar.stride(axis)] += ug[a] * r[f * field_size + line];
            });
          }
      });

      // The constant pressure has the eigenvalue zero, and stays out.
      Divergence::template for_each_line<0>([&](const int line, int /*iu*/, const int ip) {
        Pack others = symbols[1][eigenvalues + line % m];
        if constexpr (dim == 3)
          others += symbols[2][eigenvalues + line / m];
        for (int a = 0; a < m; ++a)
          {
            const Pack eigenvalue = others + symbols[0][eigenvalues + a];
            p[ip + a] /=
              where_zero(eigenvalue, std::numeric_limits<double>::infinity(), eigenvalue);
          }
      });

      static_for<dim>([&](auto axis) {
        Pack       *x      = &values[axis * n_unknowns];
        const Pack *symbol = symbols[axis];
        Divergence::template for_each_line<axis>([&](const int line, int /*iu*/, const int ip) {
          const auto pressure = load<m, scalar.stride(axis)>(&p[ip]);
          const auto r        = load<n_fields, field_size>(x + line);
          for (int f = 0; f < n_fields; ++f)
            x[f * field_size + line] = dot<1>(&symbol[face_matrix + f * n_fields], r) +
                                       dot<1>(&symbol[coupling + f * m], pressure);
        });
        rotate_tangents<axis, false>(symbols, x);
      });
    }

    /// p = (D D^T)^-1 (D J^T lambda - Q j), then u += J^T lambda - D^T p.
    static void
    correct_from_faces(
      const KernelData &data, const BatchGeometry &cells, const Pack *unknowns, Pack *u, Pack *p)
    {
      std::fill_n(p, scalar.size(), Pack(0.));

      const double *phi = data.basis.along.end_values.data();
      const double *psi = data.basis.across.end_values.data();
      static_for<dim>([&](auto axis) {
        constexpr int u_stride = layout.shape(axis).stride(axis), p_stride = scalar.stride(axis);

        const Pack    inverse_h = cells.inverse_h[axis];
        const Line<m> sigma     = Divergence::template entries<axis>(data, cells);
        const Pack   *x         = &unknowns[2 * axis * n_unknowns];
        Divergence::template for_each_line<axis>([&](const int line, const int iu, const int ip) {
          const Line<2> force{{{-1. * inverse_h * x[line], inverse_h * x[n_unknowns + line]}}};
          const auto    lift = to_modes<m + 1>(phi, force);
          add<u_stride>(u + iu, 1., lift);
          DG_DISSIPATION_UNROLL
          for (int a = 0; a < m; ++a)
            p[ip + a * p_stride] += sigma[a] * lift[a + 1];
          if constexpr (layout.is_dg)
            add<p_stride>(p + ip,
                          -0.5 * data.mean_h[axis] * inverse_h,
                          to_modes<m>(psi, load<2, n_unknowns>(x + field_size + line)));
        });
      });
      solve_and_subtract(data, cells, p, u);
    }

  private:
    static void
    solve_and_subtract(const KernelData &data, const BatchGeometry &cells, Pack *p, Pack *u)
    {
      const Pack *inverse = cells.inverse_laplacian.data();
      for (int a = 0; a < scalar.size(); ++a)
        p[a] *= inverse[a];
      Divergence::subtract_transpose(data, cells, p, u);
    }

    /// Takes the fields on a face into the eigenvectors of the two other axes, or back.
    template <int axis, bool forward>
    static void
    rotate_tangents(const std::array<const Pack *, 3> &symbols, Pack *fields)
    {
      rotate<forward, 1>(symbols[tangent(axis, 0)], fields);
      if constexpr (dim == 3)
        rotate<forward, m>(symbols[tangent(axis, 1)], fields);
    }

    template <bool forward, int stride>
    static void
    rotate(const Pack *vectors, Pack *fields)
    {
      DG_DISSIPATION_KEEP_LOOP
      for (int line = 0; line < n_unknowns / m; ++line)
        {
          Pack         *start = &fields[line / stride * stride * m + line % stride];
          const Line<m> in    = load<m, stride>(start);
          Line<m>       out;
          DG_DISSIPATION_UNROLL
          for (int a = 0; a < m; ++a)
            out[a] = forward ? dot<1, m>(&vectors[a], in) : dot<1>(&vectors[a * m], in);
          store<stride>(start, out);
        }
    }
  };
} // namespace DGDissipation::internal::box

#endif
