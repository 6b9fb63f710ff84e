#ifndef dg_dissipation_terms_convective_form_h
#define dg_dissipation_terms_convective_form_h

#include <set>

#include "base/broken_space.h"
#include "terms/boundary_exchange.h"
#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
  /// The boundaries that the flow can cross.
  template <int dim>
  struct OpenBoundaries
  {
    std::set<dealii::types::boundary_id> given, outflow;

    /// g on the first kind, in the points for convection.
    BoundaryTable<dim> values;
  };

  /// The integrals of terms/convection.h on any mesh. Functions are collective.
  template <int dim>
  struct ConvectiveForm
  {
    /// dst += factor c_h(u; u, .).
    void
    apply_add(NodalVector       &dst,
              const NodalVector &u,
              double             factor,
              BoundaryExchange  *exchange = nullptr) const;

    /// Adds what upwinding takes from each cell to a cell vector. @p u has its ghost values.
    void
    add_cell_losses(NodalVector &losses, const NodalVector &u) const;

    const BrokenSpace<dim> &space;

    /// The number in #space of the rule with n_convection_points().
    const unsigned int quadrature;

    const double upwind_factor;

    const OpenBoundaries<dim> *const open = nullptr;
  };
} // namespace DGDissipation::internal

#endif
