#include "flow/box/batch_tensor.h"

#include "flow/box/matrix_product.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    /// On an array [n_columns][inner]. The matrix of a wave is no larger than a line of a cell.
    template <int n_columns>
    void
    multiply_by_lane(const AxisMatrix    &matrix,
                     const std::ptrdiff_t inner,
                     const Simd          *in,
                     Simd                *out)
    {
      const std::ptrdiff_t row_step = matrix.is_transposed ? 1 : matrix.n_columns;
      const std::ptrdiff_t step     = matrix.is_transposed ? matrix.n_rows : 1;
      for (const Simd *end = in + inner; in != end; ++in, ++out)
        {
          Line<n_columns> line;
          static_for<n_columns>([&](auto j) { line[j] = in[j * inner]; });
          for (int i = 0; i < matrix.n_rows; ++i)
            {
              const Simd *row = matrix.by_lane + i * row_step;
              Simd        sum = row[0] * line[0];
              static_for<n_columns - 1>([&](auto j) { sum += row[(j + 1) * step] * line[j + 1]; });
              out[i * inner] = sum;
            }
        }
    }
  } // namespace


  void
  BatchTensor::reshape(const Shape &new_shape)
  {
    shape = new_shape;
    entries.resize(std::max<std::size_t>(entries.size(), shape.size()));
  }


  void
  BatchTensor::assign(const Shape &new_shape, const Simd *values)
  {
    reshape(new_shape);
    std::copy_n(values, shape.size(), entries.begin());
  }


  void
  BatchTensor::multiply(const AxisMatrix &matrix, const int axis, const BatchTensor &source)
  {
    const Shape          result = source.shape.with(axis, matrix.n_rows);
    const std::ptrdiff_t inner = result.stride(axis), n_outer = result.n_outer(axis);
    scratch.resize(std::max<std::size_t>(scratch.size(), result.size()));

    const auto for_each_slab = [&](const auto &function) {
      for (std::ptrdiff_t outer = 0; outer < n_outer; ++outer)
        function(&source.entries[outer * inner * matrix.n_columns],
                 &scratch[outer * inner * matrix.n_rows]);
    };
    if (matrix.shared != nullptr)
      for_each_slab([&](const Simd *in, Simd *out) {
        const std::size_t width = inner * n_lanes, n = matrix.n_columns;
        multiply_matrices({matrix.shared, n},
                          {reinterpret_cast<const double *>(in), width},
                          {reinterpret_cast<double *>(out), width},
                          matrix.n_rows,
                          n,
                          width);
      });
    else
      static_for<SchemeSettings::max_degree + 2>([&](auto i) {
        constexpr int n = i + 1;
        if (matrix.n_columns == n)
          for_each_slab(
            [&](const Simd *in, Simd *out) { multiply_by_lane<n>(matrix, inner, in, out); });
      });
    shape = result;
    entries.swap(scratch);
  }


  void
  BatchTensor::add(const BatchTensor &other)
  {
    for (int i = 0, n = shape.size(); i < n; ++i)
      entries[i] += other.entries[i];
  }
} // namespace DGDissipation::internal::box
