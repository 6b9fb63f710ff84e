#ifndef dg_dissipation_viscous_dirichlet_values_h
#define dg_dissipation_viscous_dirichlet_values_h

#include <deal.II/base/aligned_vector.h>
#include <deal.II/base/tensor.h>

#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
  /// The data g of one boundary, or zeros. It calls the caller's function.
  template <int dim>
  std::vector<dealii::Tensor<1, dim>>
  dirichlet_values_at(const ViscousForm<dim>                &form,
                      dealii::types::boundary_id             id,
                      unsigned int                           n_components,
                      const std::vector<dealii::Point<dim>> &points);

  /**
   * Collective. The Dirichlet data g by boundary batch, then by quadrature point, with a scalar in
   * the first component. Empty if the form has no function.
   */
  template <int dim>
  dealii::AlignedVector<dealii::Tensor<1, dim, Simd>>
  evaluate_dirichlet_values(const BrokenSpace<dim> &space, const ViscousForm<dim> &form);
} // namespace DGDissipation::internal

#endif
