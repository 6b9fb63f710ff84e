#ifndef dg_dissipation_base_evaluator_h
#define dg_dissipation_base_evaluator_h

#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>

#include <type_traits>

#include "base/broken_space.h"
#include "base/lanes.h"
#include "base/piola_map.h"
#include "base/point_kernels.h"

namespace DGDissipation::internal
{
  template <int dim, int n_components, bool is_face>
  using UnmappedEvaluator =
    std::conditional_t<is_face,
                       dealii::FEFaceEvaluation<dim, -1, 0, n_components, double, Simd>,
                       dealii::FEEvaluation<dim, -1, 0, n_components, double, Simd>>;

  /**
   * FEEvaluation or FEFaceEvaluation for a nodal vector, in physical components: it applies the
   * Piola map where the space has one.
   *
   * On a curved cell the gradient of a test function has a part that multiplies its unit-cell
   * value. So call exactly one of the submit functions per point, the one that matches the flags
   * of the integration.
   */
  template <int dim, int n_components, bool is_face>
  class Evaluator : private UnmappedEvaluator<dim, n_components, is_face>
  {
    using Base = UnmappedEvaluator<dim, n_components, is_face>;

    static constexpr bool is_vector = n_components > 1;

  public:
    using Flags    = dealii::EvaluationFlags::EvaluationFlags;
    using Value    = std::conditional_t<is_vector, dealii::Tensor<1, dim, Simd>, Simd>;
    using Gradient = dealii::Tensor<is_vector ? 2 : 1, dim, Simd>;

    /// @p interior selects the side of a face. The normal vector is that of the interior side.
    explicit Evaluator(const BrokenSpace<dim> &space,
                       unsigned int            quadrature = 0,
                       bool                    interior   = true);

    void
    reinit(unsigned int batch);

    void
    read_dof_values(const NodalVector &src);

    void
    distribute_local_to_global(NodalVector &dst) const;

    void
    set_dof_values(NodalVector &dst) const;

    /// From begin_dof_values(), or from @p nodal_values if given.
    void
    evaluate(Flags       flags,
             const Simd *nodal_values = nullptr,
             Derivatives derivatives  = Derivatives::all);

    /// Into begin_dof_values(), or into @p nodal_values if given.
    void
    integrate(Flags       flags,
              Simd       *nodal_values = nullptr,
              Derivatives derivatives  = Derivatives::all);

    void
    gather_evaluate(const NodalVector &src,
                    const Flags        flags,
                    const Derivatives  derivatives = Derivatives::all)
    {
      read_dof_values(src);
      evaluate(flags, nullptr, derivatives);
    }

    void
    integrate_scatter(const Flags       flags,
                      NodalVector      &dst,
                      const Derivatives derivatives = Derivatives::all)
    {
      integrate(flags, nullptr, derivatives);
      distribute_local_to_global(dst);
    }

    using Base::begin_dof_values;
    using Base::dofs_per_cell;
    using Base::dofs_per_component;
    using Base::get_face_no;
    using Base::inverse_jacobian;
    using Base::JxW;
    using Base::n_q_points;
    using Base::quadrature_point;
    using Base::read_cell_data;

    DEAL_II_ALWAYS_INLINE dealii::Tensor<1, dim, Simd>
                          normal_vector(const unsigned int q) const
    {
      return compatibility::normal_vector(static_cast<const Base &>(*this), q);
    }

    /// P v, or v if there is no Piola map.
    DEAL_II_ALWAYS_INLINE Value
    push_forward(const Value &unit_value, [[maybe_unused]] const unsigned int q) const
    {
      if constexpr (is_vector)
        if (map != nullptr)
          return piola.is_diagonal ? piola.scale(unit_value) : piola.matrix(q) * unit_value;
      return unit_value;
    }

    /// P^T v, or v if there is no Piola map.
    DEAL_II_ALWAYS_INLINE Value
    pull_back(const Value &value, [[maybe_unused]] const unsigned int q) const
    {
      if constexpr (is_vector)
        if (map != nullptr)
          return piola.is_diagonal ? piola.scale(value) : value * piola.matrix(q);
      return value;
    }

    DEAL_II_ALWAYS_INLINE Value
    get_value(const unsigned int q) const
    {
      return push_forward(Base::get_value(q), q);
    }

    DEAL_II_ALWAYS_INLINE Gradient
    get_gradient(const unsigned int q) const
    {
      Gradient gradient = Base::get_gradient(q);
      if constexpr (is_vector)
        if (map != nullptr)
          {
            gradient = piola.is_diagonal ? piola.scale(gradient) : piola.matrix(q) * gradient;
            if (piola.gradients != nullptr)
              {
                const Value unit_value = Base::get_value(q);
                for (unsigned int j = 0; j < dim; ++j)
                  gradient += unit_value[j] * piola.gradients[q][j];
              }
          }
      return gradient;
    }

    DEAL_II_ALWAYS_INLINE Value
    get_normal_derivative(const unsigned int q) const
    {
      if (piola.gradients != nullptr)
        return get_gradient(q) * normal_vector(q);
      return push_forward(Base::get_normal_derivative(q), q);
    }

    DEAL_II_ALWAYS_INLINE void
    submit_value(const Value &value, const unsigned int q)
    {
      Base::submit_value(pull_back(value, q), q);
    }

    DEAL_II_ALWAYS_INLINE void
    submit_gradient(const Gradient &gradient, const unsigned int q)
    {
      if (piola.gradients != nullptr)
        submit_value_and_gradient(Value(), gradient, q);
      else
        submit_unit_gradient(gradient, q);
    }

    /// On a cell: submit_gradient(flux(get_gradient(q), q), q) in all points, with the geometry of
    /// a brick read once.
    template <typename Flux>
    DEAL_II_ALWAYS_INLINE void
    submit_flux_of_gradient(const Flux &flux)
    {
      if (!is_cartesian || map != nullptr)
        {
          for (unsigned int q = 0; q < n_q_points; ++q)
            submit_gradient(flux(get_gradient(q), q), q);
          return;
        }

      const dealii::Tensor<2, dim, Simd> axes    = inverse_jacobian(0);
      const std::size_t                  n       = n_q_points;
      Simd *const                        entries = this->begin_gradients();
      const auto                         entry =
        [&](const std::size_t c, const std::size_t d, const std::size_t q) -> Simd & {
        return entries[c * dim * n +
                       (compatibility::gradients_are_interleaved ? q * dim + d : d * n + q)];
      };
      for (unsigned int q = 0; q < n; ++q)
        {
          Gradient gradient;
          for (unsigned int c = 0; c < n_components; ++c)
            for (unsigned int d = 0; d < dim; ++d)
              component<n_components>(gradient, c)[d] = axes[d][d] * entry(c, d, q);
          const Gradient result = flux(gradient, q);
          const Simd     weight = JxW(q);
          for (unsigned int c = 0; c < n_components; ++c)
            for (unsigned int d = 0; d < dim; ++d)
              entry(c, d, q) = (weight * axes[d][d]) * component<n_components>(result, c)[d];
        }
    }

    DEAL_II_ALWAYS_INLINE void
    submit_value_and_gradient(const Value &value, const Gradient &gradient, const unsigned int q)
    {
      Value unit_value = pull_back(value, q);
      if constexpr (is_vector)
        if (piola.gradients != nullptr)
          for (unsigned int j = 0; j < dim; ++j)
            unit_value[j] += scalar_product(piola.gradients[q][j], gradient);
      Base::submit_value(unit_value, q);
      submit_unit_gradient(gradient, q);
    }

    DEAL_II_ALWAYS_INLINE void
    submit_normal_derivative(const Value &derivative, const unsigned int q)
    {
      if (piola.gradients != nullptr)
        submit_gradient(dyadic(derivative, normal_vector(q)), q);
      else
        Base::submit_normal_derivative(pull_back(derivative, q), q);
    }

    DEAL_II_ALWAYS_INLINE void
    submit_value_and_normal_derivative(const Value       &value,
                                       const Value       &derivative,
                                       const unsigned int q)
    {
      if (piola.gradients != nullptr)
        submit_value_and_gradient(value, dyadic(derivative, normal_vector(q)), q);
      else
        {
          submit_value(value, q);
          Base::submit_normal_derivative(pull_back(derivative, q), q);
        }
    }

    /// The gradient whose derivative along the unit vector @p direction is @p value.
    static DEAL_II_ALWAYS_INLINE Gradient
    dyadic(const Value &value, const dealii::Tensor<1, dim, Simd> &direction)
    {
      if constexpr (is_vector)
        {
          Gradient result;
          for (unsigned int i = 0; i < dim; ++i)
            result[i] = value[i] * direction;
          return result;
        }
      else
        return value * direction;
    }

  private:
    DEAL_II_ALWAYS_INLINE void
    submit_unit_gradient(const Gradient &gradient, const unsigned int q)
    {
      if constexpr (is_vector)
        if (map != nullptr)
          return Base::submit_gradient(
            piola.is_diagonal ? piola.scale(gradient) : transpose(piola.matrix(q)) * gradient, q);
      Base::submit_gradient(gradient, q);
    }

    /// Adds the values to the gradients where the Piola map varies.
    Flags
    unit_flags(Flags flags) const;

    /// Only between bricks is the normal an axis of the unit cell.
    Derivatives
    unit_derivatives(Derivatives derivatives) const;

    bool
    prefers_point_kernels(Derivatives needed) const;

    const PiolaMap<dim>         *map;
    typename PiolaMap<dim>::View piola;

    /// Whether deal.II has kernels for this degree and quadrature.
    bool has_compiled_kernels;
    bool is_cartesian = false;
  };

  template <int dim, int n_components = dim>
  using CellEvaluator = Evaluator<dim, n_components, false>;

  template <int dim, int n_components = dim>
  using FaceEvaluator = Evaluator<dim, n_components, true>;
} // namespace DGDissipation::internal

#endif
