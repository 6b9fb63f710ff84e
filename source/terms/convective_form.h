#ifndef dg_dissipation_terms_convective_form_h
#define dg_dissipation_terms_convective_form_h

#include "base/broken_space.h"

namespace DGDissipation::internal
{
  /// The integrals of terms/convection.h on any mesh. Functions are collective.
  template <int dim>
  struct ConvectiveForm
  {
    /// dst += factor c_h(u; u, .).
    void
    apply_add(NodalVector &dst, const NodalVector &u, double factor) const;

    /// Adds what upwinding takes from each cell to a cell vector. @p u has its ghost values.
    void
    add_cell_losses(NodalVector &losses, const NodalVector &u) const;

    const BrokenSpace<dim> &space;

    /// The number in #space of the rule with n_convection_points().
    const unsigned int quadrature;

    const double upwind_factor;
  };
} // namespace DGDissipation::internal

#endif
