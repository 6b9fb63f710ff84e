#include "flow/mapped/point_values.h"


#include <deal.II/base/quadrature_lib.h>

#include "flow/box/cells/batch_tensor.h"

namespace DGDissipation::internal::mapped
{
  PointValues::HalfMatrix::HalfMatrix(const box::SmallMatrix &matrix, const double sign)
    : n_rows(static_cast<int>(matrix.n_rows))
    , n_columns(static_cast<int>(matrix.n_columns))
    , sign(sign)
  {
    for (int row = 0; 2 * row < n_rows; ++row)
      {
        for (int j = 0; 2 * j < n_columns; ++j)
          entries.push_back((matrix(row, j) + matrix(row, n_columns - 1 - j)) / 2);
        for (int j = 0; j < n_columns / 2; ++j)
          entries.push_back((matrix(row, j) - matrix(row, n_columns - 1 - j)) / 2);
      }
  }

  template <int n, bool add>
  [[gnu::flatten]] void
  PointValues::HalfMatrix::multiply(const std::ptrdiff_t inner,
                                    int                  outer,
                                    const Pack          *in,
                                    Pack                *out) const
  {
    constexpr int        n_even = (n + 1) / 2;
    const double *const  table  = entries.data();
    const std::ptrdiff_t last   = (n_rows - 1) * inner;
    const Pack           turn   = sign;
    for (; outer > 0; --outer, in += (n - 1) * inner, out += last)
      for (const Pack *end = in + inner; in != end; ++in, ++out)
        {
          const auto even = box::make_line<n_even>([&](const int j) {
            return 2 * j + 1 == n ? in[j * inner] : in[j * inner] + in[(n - 1 - j) * inner];
          });
          const auto odd  = box::make_line<n / 2>(
            [&](const int j) { return in[j * inner] - in[(n - 1 - j) * inner]; });

          const double *row   = table;
          Pack         *lower = out, *upper = out + last;
          for (; lower < upper; lower += inner, upper -= inner, row += n)
            {
              const Pack a = box::dot<1>(row, even), b = box::dot<1>(row + n_even, odd);
              *lower = add ? *lower + (a + b) : a + b;
              *upper = add ? *upper + turn * (a - b) : turn * (a - b);
            }
          if (lower == upper)
            *lower = (add ? *lower : 0.) + box::dot<1>(row, even) + box::dot<1>(row + n_even, odd);
        }
  }

  void
  PointValues::HalfMatrix::multiply(
    const std::ptrdiff_t inner, const int outer, const Pack *in, Pack *out, const bool add) const
  {
    static_for<box::max_line_length - 1>([&](auto i) {
      if (n_columns == i + 2)
        add ? multiply<i + 2, true>(inner, outer, in, out) :
              multiply<i + 2, false>(inner, outer, in, out);
    });
  }

  PointValues::PointValues(const int dim,
                           const int n_components,
                           const int n_nodes,
                           const int n_points,
                           const int face_axis,
                           const int max_order,
                           const int n_inner)
    : dim(dim)
    , n_components(n_components)
    , face_axis(face_axis)
    , n_nodes(n_nodes)
    , n_points(n_points)
    , n_inner(n_inner)
  {
    const box::Shape        cube{{{n_points, n_points, dim == 3 ? n_points : 1}}};
    const box::Shape        shape = face_axis == none ? cube : cube.with(face_axis, 2);
    const dealii::QGauss<1> rule(n_points);
    std::array<int, 2>      n_on_face{};
    for (int q = 0; q < shape.size(); ++q)
      {
        const int side = face_axis == none ? 0 : shape.index(q, face_axis);
        places.push_back({1, side, n_on_face[side]++});
        for (int d = 0; d < dim; ++d)
          places.back().weight *= d == face_axis ? 1 : rule.weight(shape.index(q, d));
      }

    for (int step = 0; step + 1 < dim && n_points != n_nodes; ++step)
      scratch[step] = allocate();
    plan(0, nullptr, {{{n_nodes, n_nodes, dim == 3 ? n_nodes : 1}}}, {}, max_order);
  }

  Pack *
  PointValues::allocate()
  {
    const std::size_t n = std::max(n_nodes, n_points), size = n * n_inner * n_components *
                                                              (face_axis == none ? n : 2) *
                                                              (dim == 3 ? n : 1);
    return buffers.emplace_back(std::make_unique<std::vector<Pack>>(size, 0.))->data();
  }

  void
  PointValues::plan(const int               step,
                    Pack *const             source,
                    const box::Shape        extents,
                    const std::vector<int> &derivatives,
                    const int               max_order)
  {
    if (step == dim)
      {
        std::vector<int> axes{none, none};
        axes.insert(axes.end(), derivatives.begin(), derivatives.end());
        std::sort(axes.rbegin(), axes.rend());
        results[axes[1] + 1][axes[0] + 1] = source != nullptr ? source : allocate();
        return;
      }

    // The axis across the faces comes first, since it leaves the fewest points.
    const int  axis   = face_axis == none || step > face_axis ? step :
                        step == 0                             ? face_axis :
                                                                step - 1;
    const auto points = axis == face_axis ? std::vector{0., 1.} : gauss_points(n_points);
    const auto nodes  = gauss_points(n_nodes);

    // The values come last, so that they are the first to write to the source on the way back.
    for (int order = max_order - static_cast<int>(derivatives.size()); order >= 0; --order)
      {
        std::vector<int> more = derivatives;
        more.insert(more.end(), order, axis);
        Pack *target = source;
        if (order > 0 || axis == face_axis || n_points != n_nodes)
          {
            const box::SmallMatrix matrix(points.size(), n_nodes, [&](auto q, auto i) {
              // Soft modes magnify any mismatch of the orders, which double precision would leave.
              std::array<long double, 3> values{{1, 0, 0}};
              for (const long double node : nodes)
                for (int m = 2; m >= 0 && node != nodes[i]; --m)
                  values[m] = (values[m] * (points[q] - node) + (m > 0 ? m * values[m - 1] : 0)) /
                              (nodes[i] - node);
              return static_cast<double>(values[order]);
            });
            const double           sign = order == 1 ? -1 : 1;
            target = step + 1 < dim && scratch[step] != nullptr ? scratch[step] : allocate();
            sweeps.push_back({HalfMatrix(matrix, sign),
                              HalfMatrix(transpose(matrix), sign),
                              n_inner * extents.stride(axis),
                              n_components * extents.n_outer(axis),
                              static_cast<int>(more.size()),
                              order > 0,
                              source,
                              target});
          }
        plan(
          step + 1, target, extents.with(axis, static_cast<int>(points.size())), more, max_order);
      }
  }

  void
  PointValues::evaluate(const Pack *nodal, const int order)
  {
    if (face_axis == none && n_points == n_nodes)
      std::copy_n(nodal, places.size() * n_inner * n_components, (*this)());
    for (const Sweep &sweep : sweeps)
      if (sweep.order <= order)
        sweep.forward.multiply(sweep.inner,
                               sweep.outer,
                               sweep.source != nullptr ? sweep.source : nodal,
                               sweep.target,
                               false);
  }

  void
  PointValues::integrate(Pack *nodal, const int order)
  {
    for (auto sweep = sweeps.rbegin(); sweep != sweeps.rend(); ++sweep)
      if (const bool is_last = sweep->source == nullptr; sweep->order <= order)
        sweep->backward.multiply(sweep->inner,
                                 sweep->outer,
                                 sweep->target,
                                 is_last ? nodal : sweep->source,
                                 is_last || sweep->differentiates);
    if (face_axis == none && n_points == n_nodes)
      std::transform(
        nodal, nodal + places.size() * n_inner * n_components, (*this)(), nodal, std::plus<>());
  }
} // namespace DGDissipation::internal::mapped
