// The sum factorization behind FEEvaluation with run-time degree, for the SIMD type of
// base/simd.h. deal.II's own table of kernels would take minutes to compile for this type, and ends
// at degree 6. So the common cases go to base/tensor_product.h, and the rest (subfaces, rotated
// faces, Hessians, one dimension) to deal.II's kernels with run-time loop bounds.

#include "base/simd.h"

#ifdef DG_DISSIPATION_WIDENS_DEAL_II

#  include <deal.II/matrix_free/evaluation_kernels.h>
#  include <deal.II/matrix_free/evaluation_template_factory.h>

#  include <algorithm>

#  include "base/tensor_product.h"

namespace DGDissipation::internal
{
  namespace
  {
    using Flags                   = dealii::EvaluationFlags::EvaluationFlags;
    namespace MatrixFreeFunctions = dealii::internal::MatrixFreeFunctions;

    /// Goes from one component's coefficients to the quadrature points of a cell or face, and back.
    class PointKernels
    {
    public:
      PointKernels(const MatrixFreeFunctions::ShapeInfo<Simd> &info,
                   const unsigned int                          rank,
                   const Flags                                 flags)
        : shape(info.data.front())
        , n(shape.fe_degree + 1)
        , n_coefficients(dealii::Utilities::pow(n, rank))
        , n_points(dealii::Utilities::pow(shape.n_q_points_1d, rank))
        , with_values((flags & dealii::EvaluationFlags::values) != 0)
        , with_gradients((flags & dealii::EvaluationFlags::gradients) != 0)
        , collocated(info.element_type == MatrixFreeFunctions::tensor_symmetric_collocation)
        , rank(rank)
        , to_points(view(shape.shape_values, n, shape.n_q_points_1d).transposed())
        , derivative(
            view(shape.shape_gradients_collocation, shape.n_q_points_1d, shape.n_q_points_1d)
              .transposed())
      {}

      static Matrix1D
      view(const dealii::AlignedVector<Simd> &matrix,
           const unsigned int                 n_rows,
           const unsigned int                 n_columns)
      {
        return {&matrix[0][0], n_rows, n_columns, n_columns * n_lanes, n_lanes};
      }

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
        if (with_gradients)
          for (unsigned int d = 0; d < rank; ++d, gradients += n_points)
            apply_along_axis(
              derivative, rank, d, collocated ? coefficients : values, gradients, false);
      }

      void
      integrate(Simd *coefficients, Simd *values, const Simd *gradients, Simd *scratch) const
      {
        Simd *const sum = collocated && !with_values ? coefficients : values;
        if (with_gradients)
          for (unsigned int d = 0; d < rank; ++d, gradients += n_points)
            apply_along_axis(
              derivative.transposed(), rank, d, gradients, sum, with_values || d > 0);
        if (sum == values)
          interpolate(values, coefficients, scratch, true);
      }

      const MatrixFreeFunctions::UnivariateShapeData<Simd> &shape;

      const unsigned int n;
      const std::size_t  n_coefficients;
      const std::size_t  n_points;
      const bool         with_values;
      const bool         with_gradients;
      const bool         collocated;

    private:
      const unsigned int rank;
      const Matrix1D     to_points;
      const Matrix1D     derivative;
    };

    template <int dim, bool is_face>
    bool
    is_common_case(const dealii::FEEvaluationData<dim, Simd, is_face> &data, const Flags flags)
    {
      const auto &info = data.get_shape_info();
      if constexpr (is_face)
        if (data.get_dof_access_index() == MatrixFreeFunctions::DoFInfo::dof_access_cell ||
            data.get_subface_index() < dealii::GeometryInfo<dim>::max_children_per_cell ||
            data.get_face_orientation() != 0)
          return false;
      return dim > 1 && info.element_type <= MatrixFreeFunctions::tensor_general &&
             info.data.front().n_q_points_1d > info.data.front().fe_degree &&
             flags != dealii::EvaluationFlags::nothing &&
             (flags & dealii::EvaluationFlags::hessians) == 0;
    }

    /// Evaluates for constant coefficients, and integrates otherwise.
    template <int dim, typename Coefficient>
    void
    run_on_cell(const unsigned int                          n_components,
                const Flags                                 flags,
                Coefficient                                *coefficients,
                dealii::FEEvaluationData<dim, Simd, false> &data)
    {
      const PointKernels kernels(data.get_shape_info(), dim, flags);
      Simd *const        scratch = data.get_scratch_data().begin();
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
    run_on_face(const unsigned int                         n_components,
                const Flags                                flags,
                Coefficient                               *coefficients,
                dealii::FEEvaluationData<dim, Simd, true> &data)
    {
      const PointKernels kernels(data.get_shape_info(), dim - 1, flags);
      const unsigned int n    = kernels.n;
      const unsigned int axis = data.get_face_no() / 2;

      const std::array<unsigned int, 3> stride{{1, n, n * n}};
      const std::array<unsigned int, 2> n_lines{{n, dim == 3 ? n : 1}};
      const LineStrides in_cell{stride[axis], stride[(axis + 1) % dim], stride[(axis + 2) % dim]};
      const Matrix1D    to_face =
        PointKernels::view(kernels.shape.shape_data_on_face[data.get_face_no() % 2],
                           kernels.with_gradients ? 2 : 1,
                           n);

      Simd *const buffer  = data.get_scratch_data().begin();
      Simd *const scratch = buffer + 2 * kernels.n_coefficients;
      for (std::size_t c = 0; c < n_components; ++c, coefficients += n * kernels.n_coefficients)
        {
          Simd *const values    = data.begin_values() + c * kernels.n_points;
          Simd *const gradients = data.begin_gradients() + c * dim * kernels.n_points;
          Simd *const normal    = gradients + (dim - 1) * kernels.n_points;

          // The values and the gradients are parts of one array, in this order.
          Simd *const trace        = kernels.collocated ? values : buffer;
          Simd *const normal_trace = kernels.collocated ? normal : buffer + kernels.n_coefficients;
          const LineStrides in_face{static_cast<unsigned int>(normal_trace - trace), 1, n};
          if constexpr (std::is_const_v<Coefficient>)
            {
              apply_to_lines(to_face, n_lines, coefficients, in_cell, trace, in_face, false);
              kernels.evaluate(trace, values, gradients, scratch);
              if (kernels.with_gradients)
                kernels.interpolate(normal_trace, normal, scratch, false);
            }
          else
            {
              kernels.integrate(trace, values, gradients, scratch);
              if (kernels.with_gradients)
                kernels.interpolate(normal, normal_trace, scratch, true);
              apply_to_lines(
                to_face.transposed(), n_lines, trace, in_face, coefficients, in_cell, false);
            }
        }
    }
  } // namespace
} // namespace DGDissipation::internal

namespace dealii::internal
{
  namespace Wide = DGDissipation::internal;

  template <int dim, typename Number>
  void
  FEEvaluationFactory<dim, Number>::evaluate(const unsigned int                     n_components,
                                             const EvaluationFlags::EvaluationFlags evaluation_flag,
                                             const Number                          *values_dofs,
                                             FEEvaluationData<dim, Number, false>  &fe_eval)
  {
    if (Wide::is_common_case(fe_eval, evaluation_flag))
      Wide::run_on_cell(n_components, evaluation_flag, values_dofs, fe_eval);
    else
      FEEvaluationImplEvaluateSelector<dim, Number>::template run<-1, 0>(
        n_components, evaluation_flag, values_dofs, fe_eval);
  }

  template <int dim, typename Number>
  void
  FEEvaluationFactory<dim, Number>::integrate(
    const unsigned int                     n_components,
    const EvaluationFlags::EvaluationFlags integration_flag,
    Number                                *values_dofs,
    FEEvaluationData<dim, Number, false>  &fe_eval,
    const bool                             sum_into_values_array)
  {
    if (Wide::is_common_case(fe_eval, integration_flag) && !sum_into_values_array)
      Wide::run_on_cell(n_components, integration_flag, values_dofs, fe_eval);
    else
      FEEvaluationImplIntegrateSelector<dim, Number>::template run<-1, 0>(
        n_components, integration_flag, values_dofs, fe_eval, sum_into_values_array);
  }

  template <int dim, typename Number>
  void
  FEFaceEvaluationFactory<dim, Number>::evaluate(
    const unsigned int                     n_components,
    const EvaluationFlags::EvaluationFlags evaluation_flag,
    const Number                          *values_dofs,
    FEEvaluationData<dim, Number, true>   &fe_eval)
  {
    if (Wide::is_common_case(fe_eval, evaluation_flag))
      Wide::run_on_face(n_components, evaluation_flag, values_dofs, fe_eval);
    else
      FEFaceEvaluationImplEvaluateSelector<dim, Number>::template run<-1, 0>(
        n_components, evaluation_flag, values_dofs, fe_eval);
  }

  template <int dim, typename Number>
  void
  FEFaceEvaluationFactory<dim, Number>::integrate(
    const unsigned int                     n_components,
    const EvaluationFlags::EvaluationFlags integration_flag,
    Number                                *values_dofs,
    FEEvaluationData<dim, Number, true>   &fe_eval)
  {
    if (Wide::is_common_case(fe_eval, integration_flag))
      Wide::run_on_face(n_components, integration_flag, values_dofs, fe_eval);
    else
      FEFaceEvaluationImplIntegrateSelector<dim, Number>::template run<-1, 0>(
        n_components, integration_flag, values_dofs, fe_eval);
  }

  // This keeps FEFaceEvaluation::gather_evaluate() from its fused kernels. Those gain little for a
  // basis in the Gauss points, which has to read the whole cell anyway.
  template <int dim, typename Number>
  bool
  FEEvaluationFactory<dim, Number>::fast_evaluation_supported(const unsigned int /*given_degree*/,
                                                              const unsigned int /*n_q_points_1d*/)
  {
    return false;
  }

  template <int dim, typename Number, typename VectorizedArrayType>
  void
  FEFaceEvaluationGatherFactory<dim, Number, VectorizedArrayType>::evaluate(
    const unsigned int /*n_components*/,
    const EvaluationFlags::EvaluationFlags /*evaluation_flag*/,
    const Number * /*src_ptr*/,
    const std::vector<ArrayView<const Number>> * /*sm_ptr*/,
    FEEvaluationData<dim, VectorizedArrayType, true> & /*fe_eval*/)
  {
    AssertThrow(false, ExcInternalError());
  }

  template <int dim, typename Number, typename VectorizedArrayType>
  void
  FEFaceEvaluationGatherFactory<dim, Number, VectorizedArrayType>::integrate(
    const unsigned int /*n_components*/,
    const EvaluationFlags::EvaluationFlags /*integration_flag*/,
    Number * /*dst_ptr*/,
    const std::vector<ArrayView<const Number>> * /*sm_ptr*/,
    FEEvaluationData<dim, VectorizedArrayType, true> & /*fe_eval*/)
  {
    AssertThrow(false, ExcInternalError());
  }

  template <int dim, typename Number, typename VectorizedArrayType>
  void
  FEEvaluationHangingNodesFactory<dim, Number, VectorizedArrayType>::apply(
    const unsigned int /*n_components*/,
    const unsigned int /*fe_degree*/,
    const MatrixFreeFunctions::ShapeInfo<VectorizedArrayType> & /*shape_info*/,
    const bool /*transpose*/,
    const std::array<MatrixFreeFunctions::compressed_constraint_kind, VectorizedArrayType::size()> &
    /*c_mask*/,
    VectorizedArrayType * /*values*/)
  {
    AssertThrow(false, ExcMessage("The wide SIMD type has no hanging-node constraints."));
  }

#  define DG_DISSIPATION_INSTANTIATE_KERNELS(dim)                           \
    template struct FEEvaluationFactory<dim, Wide::Simd>;                   \
    template struct FEFaceEvaluationFactory<dim, Wide::Simd>;               \
    template struct FEFaceEvaluationGatherFactory<dim, double, Wide::Simd>; \
    template struct FEEvaluationHangingNodesFactory<dim, double, Wide::Simd>

  DG_DISSIPATION_INSTANTIATE_KERNELS(1);
  DG_DISSIPATION_INSTANTIATE_KERNELS(2);
  DG_DISSIPATION_INSTANTIATE_KERNELS(3);
} // namespace dealii::internal

#endif
