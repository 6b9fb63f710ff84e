#include "flow/box/cells/batch_tensor.h"

#include "flow/box/simd/matrix_product.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    /// On an array [n_columns][inner]. The matrix of a wave is no larger than a line of a cell.
    template <int n_columns>
    void
    multiply_by_lane(const AxisMatrix    &matrix,
                     const std::ptrdiff_t inner,
                     const Pack          *in,
                     Pack                *out)
    {
      const std::ptrdiff_t row_step = matrix.is_transposed ? 1 : matrix.n_columns;
      const std::ptrdiff_t step     = matrix.is_transposed ? matrix.n_rows : 1;
      for (const Pack *end = in + inner; in != end; ++in, ++out)
        {
          Line<n_columns> line;
          static_for<n_columns>([&](auto j) { line[j] = in[j * inner]; });
          for (int i = 0; i < matrix.n_rows; ++i)
            {
              const Pack *row = matrix.by_lane + i * row_step;
              Pack        sum = row[0] * line[0];
              static_for<n_columns - 1>([&](auto j) { sum += row[(j + 1) * step] * line[j + 1]; });
              out[i * inner] = sum;
            }
        }
    }

    /// With @p step 2, row i has entries only in the columns of the parity of i + @p shift.
    template <int n_columns, bool add, int step, int shift>
    [[gnu::flatten]] void
    multiply_lines_of_length(
      const SmallMatrix &matrix, const std::ptrdiff_t inner, int outer, const Pack *in, Pack *out)
    {
      const double *const  entries = matrix.data();
      const std::ptrdiff_t n_rows  = matrix.n_rows;
      for (; outer > 0; --outer, in += (n_columns - 1) * inner, out += (n_rows - 1) * inner)
        for (const Pack *end = in + inner; in != end; ++in, ++out)
          {
            const auto line = make_line<n_columns>([&](const int j) { return in[j * inner]; });
            const auto multiply_row = [&](const std::ptrdiff_t i, const int parity) {
              const Pack sum = dot<step>(entries + i * n_columns, line, (parity + shift) % step);
              out[i * inner] = add ? out[i * inner] + sum : sum;
            };
            for (std::ptrdiff_t i = 0; i + 1 < n_rows; i += 2)
              {
                multiply_row(i, 0);
                multiply_row(i + 1, 1);
              }
            if (n_rows % 2 == 1)
              multiply_row(n_rows - 1, 0);
          }
    }

    template <bool add, int step, int shift, int... i>
    auto
    find_line_kernel(const unsigned int length, std::integer_sequence<int, i...> /*indices*/)
    {
      using Kernel = decltype(&multiply_lines_of_length<1, add, step, shift>);
      static constexpr std::array<Kernel, sizeof...(i)> kernels{
        {&multiply_lines_of_length<i + 1, add, step, shift>...}};
      return kernels.at(length - 1);
    }
  } // namespace


  void
  multiply_lines(const SmallMatrix &matrix,
                 const int          inner,
                 const int          outer,
                 const Pack        *in,
                 Pack              *out,
                 const bool         add)
  {
    const std::make_integer_sequence<int, max_line_length> lengths;

    const auto kernel = add ? find_line_kernel<true, 1, 0>(matrix.n_columns, lengths) :
                              find_line_kernel<false, 1, 0>(matrix.n_columns, lengths);
    kernel(matrix, inner, outer, in, out);
  }


  void
  multiply_modes(const SmallMatrix &matrix,
                 const bool         flips_parity,
                 const int          inner,
                 const int          outer,
                 const Pack        *in,
                 Pack              *out)
  {
    const std::make_integer_sequence<int, SchemeSettings::max_degree + 2> lengths;

    const auto kernel = flips_parity ? find_line_kernel<false, 2, 1>(matrix.n_columns, lengths) :
                                       find_line_kernel<false, 2, 0>(matrix.n_columns, lengths);
    kernel(matrix, inner, outer, in, out);
  }


  void
  BatchTensor::reshape(const Shape &new_shape)
  {
    shape = new_shape;
    entries.resize(std::max<std::size_t>(entries.size(), shape.size()));
  }


  void
  BatchTensor::multiply(const AxisMatrix &matrix, const int axis, const BatchTensor &source)
  {
    const Shape result = source.shape.with(axis, matrix.n_rows);
    const int   inner = result.stride(axis), n_outer = result.n_outer(axis);
    scratch.resize(std::max<std::size_t>(scratch.size(), result.size()));

    if (matrix.shared != nullptr && matrix.n_columns <= max_line_length)
      multiply_lines(*matrix.shared, inner, n_outer, source.entries.data(), scratch.data());
    else if (matrix.shared != nullptr)
      for (std::size_t outer = 0, n = matrix.n_columns; outer < static_cast<std::size_t>(n_outer);
           ++outer)
        {
          const std::size_t width = static_cast<std::size_t>(inner) * n_lanes;
          multiply_matrices(
            {matrix.shared->data(), n},
            {reinterpret_cast<const double *>(&source.entries[outer * inner * n]), width},
            {reinterpret_cast<double *>(&scratch[outer * inner * matrix.n_rows]), width},
            matrix.n_rows,
            n,
            width);
        }
    else
      static_for<SchemeSettings::max_degree + 2>([&](auto i) {
        constexpr int n = i + 1;
        for (std::ptrdiff_t outer = 0; outer < n_outer && matrix.n_columns == n; ++outer)
          multiply_by_lane<n>(matrix,
                              inner,
                              &source.entries[outer * inner * n],
                              &scratch[outer * inner * matrix.n_rows]);
      });
    shape = result;
    entries.swap(scratch);
  }


  void
  BatchTensor::transform(const int                                 dim,
                         const std::array<const SmallMatrix *, 3> &matrices,
                         const Pack                               *in,
                         Pack                                     *out)
  {
    shape = {{{1, 1, 1}}};
    for (int axis = 0; axis < dim; ++axis)
      shape.extents[axis] = static_cast<int>(matrices[axis]->n_columns);
    for (int axis = 0; axis < dim; ++axis)
      {
        entries.swap(scratch);
        reshape(shape.with(axis, static_cast<int>(matrices[axis]->n_rows)));
        Pack *const target = axis + 1 == dim ? out : entries.data();
        multiply_lines(*matrices[axis], shape.stride(axis), shape.n_outer(axis), in, target);
        in = target;
      }
  }


  void
  BatchTensor::add(const BatchTensor &other)
  {
    for (int i = 0, n = shape.size(); i < n; ++i)
      entries[i] += other.entries[i];
  }
} // namespace DGDissipation::internal::box
