#ifndef dg_dissipation_viscous_stress_law_h
#define dg_dissipation_viscous_stress_law_h

#include <dg_dissipation/viscous/stress.h>

#include "base/lanes.h"

// What each Stress is: its map C, which is symmetric and semi-definite, and the fields it ignores.

namespace DGDissipation::internal
{
  /// C G for the gradient of a scalar.
  template <int dim>
  inline DEAL_II_ALWAYS_INLINE dealii::Tensor<1, dim, Simd>
  apply_stress(const Stress /*stress*/, const dealii::Tensor<1, dim, Simd> &gradient)
  {
    return gradient;
  }

  /// C G.
  template <int dim, typename Number>
  inline DEAL_II_ALWAYS_INLINE dealii::Tensor<2, dim, Number>
  apply_stress(const Stress stress, const dealii::Tensor<2, dim, Number> &gradient)
  {
    if (stress == Stress::gradient)
      return gradient;

    dealii::Tensor<2, dim, Number> result = gradient + transpose(gradient);
    if (stress == Stress::deviatoric)
      for (unsigned int d = 0; d < dim; ++d)
        result[d][d] -= 2. / 3 * trace(gradient);
    return result;
  }

  /// Calls @p loop with the stress as a std::integral_constant, so that apply_stress() does not
  /// branch in it.
  template <typename Loop>
  void
  dispatch_stress(const Stress stress, const Loop &loop)
  {
    switch (stress)
      {
        case Stress::gradient:
          return loop(std::integral_constant<Stress, Stress::gradient>());
        case Stress::symmetric:
          return loop(std::integral_constant<Stress, Stress::symmetric>());
        case Stress::deviatoric:
          return loop(std::integral_constant<Stress, Stress::deviatoric>());
      }
  }

  /// C G : G, from the squared norm and the trace of C G.
  inline double
  energy_of_flux(const Stress stress, const double squared_norm, const double trace)
  {
    if (stress == Stress::gradient)
      return squared_norm;
    return (squared_norm + (stress == Stress::deviatoric ? trace * trace : 0)) / 2;
  }

  /// The c in C G : G = |curl|^2 + c (tr G)^2 + a divergence.
  inline double
  dilatational_factor(const Stress stress)
  {
    return stress == Stress::gradient ? 1 : stress == Stress::symmetric ? 2 : 4. / 3;
  }

  /// |curl u|^2 from the gradient.
  template <int dim, typename Number>
  inline DEAL_II_ALWAYS_INLINE Number
  squared_curl(const dealii::Tensor<2, dim, Number> &gradient)
  {
    Number sum = 0.;
    for (unsigned int i = 0; i < dim; ++i)
      for (unsigned int j = 0; j < i; ++j)
        sum += (gradient[i][j] - gradient[j][i]) * (gradient[i][j] - gradient[j][i]);
    return sum;
  }

  /// The dimension of the space of vector fields with C grad u = 0.
  inline unsigned int
  n_null_fields(const Stress stress, const unsigned int dim)
  {
    if (stress == Stress::gradient)
      return dim;
    return stress == Stress::deviatoric && dim == 3 ? 10 : dim * (dim + 1) / 2;
  }

  /// Those fields, in this order: translations, rotations, the dilation, and the inversions.
  template <int dim>
  dealii::Tensor<1, dim, Simd>
  null_field(const unsigned int number, const dealii::Tensor<1, dim, Simd> &x)
  {
    constexpr unsigned int n_rigid = dim * (dim + 1) / 2;

    dealii::Tensor<1, dim, Simd> field;
    if (number < dim)
      field[number] = 1.;
    else if (number < n_rigid)
      {
        const unsigned int i = number - dim, j = (i + 1) % dim;
        field[i] = -x[j];
        field[j] = x[i];
      }
    else if (number == n_rigid)
      field = x;
    else
      {
        const unsigned int i = (number - n_rigid - 1) % dim;
        field                = (2. * x[i]) * x;
        field[i] -= inner(x, x);
      }
    return field;
  }
} // namespace DGDissipation::internal

#endif
