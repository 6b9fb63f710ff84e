#include "base/point_kernels.h"

#include <dg_dissipation/base/compatibility.h>

#include <algorithm>

#include "base/tensor_product.h"

namespace DGDissipation::internal
{
  namespace
  {
    using Flags = dealii::EvaluationFlags::EvaluationFlags;

    template <typename Table>
    Matrix1D
    view_table(const Table &table, const unsigned int n_rows, const unsigned int n_columns)
    {
      constexpr unsigned int stride = compatibility::shape_table_stride<Table>;
      return {reinterpret_cast<const double *>(table.data()),
              n_rows,
              n_columns,
              n_columns * stride,
              stride};
    }

    /// Goes from one component's coefficients to the quadrature points of a cell or face, and back.
    template <int dim, unsigned int rank>
    class ComponentKernels
    {
    public:
      /// The distance between the derivatives along one axis in two consecutive points.
      static constexpr unsigned int point_stride =
        compatibility::gradients_are_interleaved ? dim : 1; // NOLINT(bugprone-branch-clone): in 1D

      template <typename ShapeData>
      ComponentKernels(const ShapeData &shape, const Flags flags)
        : n(shape.fe_degree + 1)
        , n_coefficients(dealii::Utilities::pow(n, rank))
        , n_points(dealii::Utilities::pow(shape.n_q_points_1d, rank))
        , axis_stride(compatibility::gradients_are_interleaved ? 1 : n_points)
        , with_values((flags & dealii::EvaluationFlags::values) != 0)
        , with_gradients((flags & dealii::EvaluationFlags::gradients) != 0)
        , collocated(shape.n_q_points_1d == n && shape.quadrature.point(0)[0] > 0)
        , to_points(view_table(shape.shape_values, n, shape.n_q_points_1d).transposed())
        , derivative(
            view_table(shape.shape_gradients_collocation, shape.n_q_points_1d, shape.n_q_points_1d)
              .transposed())
      {}

      void
      interpolate(const Simd *in, Simd *out, Simd *scratch, const bool transpose) const
      {
        const Matrix1D matrix = transpose ? to_points.transposed() : to_points;
        if (!collocated)
          apply_tensor_product({{matrix, matrix, matrix}}, rank, in, out, scratch);
        else if (in != out)
          std::copy_n(in, n_points, out);
      }

      void
      evaluate(const Simd *coefficients, Simd *values, Simd *gradients, Simd *scratch) const
      {
        if (with_values || !collocated)
          interpolate(coefficients, values, scratch, false);
        const Simd *const source = collocated ? coefficients : values;
        for (unsigned int d = 0; d < rank && with_gradients; ++d, gradients += axis_stride)
          apply_along_axis(derivative, rank, d, source, gradients, false, 1, point_stride);
      }

      void
      integrate(Simd *coefficients, Simd *values, const Simd *gradients, Simd *scratch) const
      {
        Simd *const sum = collocated && !with_values ? coefficients : values;
        for (unsigned int d = 0; d < rank && with_gradients; ++d, gradients += axis_stride)
          apply_along_axis(derivative.transposed(),
                           rank,
                           d,
                           gradients,
                           sum,
                           with_values || d > 0,
                           point_stride,
                           1);
        if (sum == values)
          interpolate(values, coefficients, scratch, true);
      }

      const unsigned int n;
      const std::size_t  n_coefficients;
      const std::size_t  n_points;
      const std::size_t  axis_stride;
      const bool         with_values;
      const bool         with_gradients;

      /// The nodes are Gauss points, so a Gauss rule of their number has them as its points.
      const bool collocated;

    private:
      const Matrix1D to_points;
      const Matrix1D derivative;
    };

    /// Evaluates for constant coefficients, and integrates otherwise.
    template <int dim, typename Coefficient>
    void
    run_kernels(const unsigned int n_components,
                const Flags        flags,
                const Derivatives /*derivatives*/,
                Coefficient                                *coefficients,
                dealii::FEEvaluationData<dim, Simd, false> &data)
    {
      const ComponentKernels<dim, dim> kernels(data.get_shape_info().data.front(), flags);
      Simd *const                      scratch = data.get_scratch_data().begin();
      for (std::size_t c = 0; c < n_components; ++c, coefficients += kernels.n_coefficients)
        {
          Simd *const values    = data.begin_values() + c * kernels.n_points;
          Simd *const gradients = data.begin_gradients() + c * dim * kernels.n_points;
          if constexpr (std::is_const_v<Coefficient>)
            kernels.evaluate(coefficients, values, gradients, scratch);
          else
            kernels.integrate(coefficients, values, gradients, scratch);
        }
    }

    /// Likewise. The axes of a face follow its normal axis cyclically.
    template <int dim, typename Coefficient>
    void
    run_kernels(const unsigned int                         n_components,
                const Flags                                flags,
                const Derivatives                          derivatives,
                Coefficient                               *coefficients,
                dealii::FEEvaluationData<dim, Simd, true> &data)
    {
      const auto &shape       = data.get_shape_info().data.front();
      const bool  with_normal = (flags & dealii::EvaluationFlags::gradients) != 0;
      const ComponentKernels<dim, dim - 1> kernels(
        shape, derivatives == Derivatives::all ? flags : flags & dealii::EvaluationFlags::values);
      const unsigned int n    = kernels.n;
      const unsigned int axis = data.get_face_no() / 2;

      const std::array<unsigned int, 3> stride{{1, n, n * n}};
      const std::array<unsigned int, 2> n_lines{{n, dim == 3 ? n : 1}};
      const LineStrides in_cell{stride[axis], stride[(axis + 1) % dim], stride[(axis + 2) % dim]};
      const Matrix1D    to_face =
        view_table(shape.shape_data_on_face[data.get_face_no() % 2], with_normal ? 2 : 1, n);

      Simd *const trace        = data.get_scratch_data().begin();
      Simd *const normal_trace = trace + kernels.n_coefficients;
      Simd *const in_points =
        kernels.collocated ? normal_trace : normal_trace + kernels.n_coefficients;
      Simd *const       scratch = in_points + kernels.n_points;
      const LineStrides in_face{static_cast<unsigned int>(kernels.n_coefficients), 1, n};
      for (std::size_t c = 0; c < n_components; ++c, coefficients += n * kernels.n_coefficients)
        {
          Simd *const values    = data.begin_values() + c * kernels.n_points;
          Simd *const gradients = data.begin_gradients() + c * dim * kernels.n_points;
          Simd *const normal    = gradients + (dim - 1) * kernels.axis_stride;
          if constexpr (std::is_const_v<Coefficient>)
            {
              apply_to_lines(to_face, n_lines, coefficients, in_cell, trace, in_face, false);
              kernels.evaluate(trace, values, gradients, scratch);
              if (with_normal)
                {
                  kernels.interpolate(normal_trace, in_points, scratch, false);
                  for (std::size_t q = 0; q < kernels.n_points; ++q)
                    normal[q * kernels.point_stride] = in_points[q];
                }
            }
          else
            {
              if (kernels.with_values || kernels.with_gradients)
                kernels.integrate(trace, values, gradients, scratch);
              else
                std::fill_n(trace, kernels.n_coefficients, Simd(0.));
              if (with_normal)
                {
                  for (std::size_t q = 0; q < kernels.n_points; ++q)
                    in_points[q] = normal[q * kernels.point_stride];
                  kernels.interpolate(in_points, normal_trace, scratch, true);
                }
              apply_to_lines(
                to_face.transposed(), n_lines, trace, in_face, coefficients, in_cell, false);
            }
        }
    }
  } // namespace

  template <int dim, bool is_face>
  bool
  PointKernels<dim, is_face>::can_serve(const Data &data)
  {
    if constexpr (is_face)
      if (data.get_subface_index() < dealii::GeometryInfo<dim>::max_children_per_cell ||
          data.get_face_orientation() != 0)
        return false;
    return dim > 1;
  }

  template <int dim, bool is_face>
  void
  PointKernels<dim, is_face>::evaluate(Data              &data,
                                       const unsigned int n_components,
                                       const Flags        flags,
                                       const Derivatives  derivatives,
                                       const Simd        *coefficients)
  {
    run_kernels(n_components, flags, derivatives, coefficients, data);
  }

  template <int dim, bool is_face>
  void
  PointKernels<dim, is_face>::integrate(Data              &data,
                                        const unsigned int n_components,
                                        const Flags        flags,
                                        const Derivatives  derivatives,
                                        Simd              *coefficients)
  {
    run_kernels(n_components, flags, derivatives, coefficients, data);
  }

  template struct PointKernels<1, false>;
  template struct PointKernels<2, false>;
  template struct PointKernels<3, false>;
  template struct PointKernels<1, true>;
  template struct PointKernels<2, true>;
  template struct PointKernels<3, true>;
} // namespace DGDissipation::internal
