#ifndef dg_dissipation_base_piola_h
#define dg_dissipation_base_piola_h

#include <deal.II/base/tensor.h>

#include "base/lanes.h"

namespace DGDissipation::internal
{
  /**
   * The Piola map u = P u_unit with P = J / det(J), in one point and for any type of matrix. This
   * is its only statement. On a brick it divides each component by the area of the face across it.
   */
  template <int dim, typename Matrix = dealii::Tensor<2, dim>>
  struct Piola
  {
    using Number = decltype(determinant(std::declval<Matrix>()));

    DEAL_II_ALWAYS_INLINE explicit Piola(const Matrix &jacobian)
      : volume(determinant(jacobian))
      , matrix((1. / volume) * jacobian)
      , inverse_jacobian(invert(jacobian))
    {}

    /// The derivative of P in a direction, from that of J.
    DEAL_II_ALWAYS_INLINE Matrix
    derivative(const Matrix &change) const
    {
      return (1. / volume) * change - inner(transpose(inverse_jacobian), change) * matrix;
    }

    /// P^T P det(J), which is the mass matrix of the components on the unit cell.
    DEAL_II_ALWAYS_INLINE Matrix
    metric() const
    {
      return volume * (transpose(matrix) * matrix);
    }

    /// det(J).
    Number volume;
    Matrix matrix, inverse_jacobian;
  };
} // namespace DGDissipation::internal

#endif
