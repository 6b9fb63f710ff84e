#ifndef dg_dissipation_viscous_face_point_h
#define dg_dissipation_viscous_face_point_h

#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>

#include <dg_dissipation/viscous/penalty.h>

namespace DGDissipation
{
  /// A quadrature point of a face. Either cell may be a ghost, and a scalar is the first component.
  template <int dim>
  struct FacePoint : Face<dim>
  {
    /// On a periodic face it is the position on the side of Face::cell.
    dealii::Point<dim> position;

    /// The unit normal out of Face::cell.
    dealii::Tensor<1, dim> normal;

    /// @f$u^+@f$, on the side of Face::cell.
    dealii::Tensor<1, dim> velocity;

    /// @f$u^-@f$. On the boundary it is the mirror image for a LossForm, and otherwise #velocity.
    dealii::Tensor<1, dim> neighbor_velocity;
  };
} // namespace DGDissipation

#endif
