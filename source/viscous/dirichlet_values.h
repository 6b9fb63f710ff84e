#ifndef dg_dissipation_viscous_dirichlet_values_h
#define dg_dissipation_viscous_dirichlet_values_h

#include <deal.II/base/aligned_vector.h>
#include <deal.II/base/tensor.h>

#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
  /**
   * Collective. The Dirichlet data g by boundary batch, then by quadrature point, with a scalar in
   * the first component. Empty if the form has no function.
   */
  template <int dim>
  dealii::AlignedVector<dealii::Tensor<1, dim, Simd>>
  evaluate_dirichlet_values(const BrokenSpace<dim> &space, const ViscousForm<dim> &form);
} // namespace DGDissipation::internal

#endif
