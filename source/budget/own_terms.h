#ifndef dg_dissipation_budget_own_terms_h
#define dg_dissipation_budget_own_terms_h

#include "budget/profile_grid.h"
#include "dissipation/nodal_postprocessor.h"

// The parts of a budget that need nothing but the velocity and the viscous form. All are
// collective, and @p u is a vector of the form's space. A term comes as its integrals with the
// nodal basis.

namespace DGDissipation::internal
{
  /// Minus convection without upwinding, which moves energy between the scales.
  template <int dim>
  NodalVector
  integrate_transfer(const BrokenSpace<dim> &space, const NodalVector &u);

  /// (nu C sigma(u), sigma(.)), on bricks and for any scheme but BR2.
  template <int dim>
  NodalVector
  integrate_physical(const NodalPostprocessor<dim> &postprocessor,
                     LiftingSpace                   lifting,
                     const NodalVector             &u);

  /// The rest of the viscous term, given that @p physical part.
  template <int dim>
  NodalVector
  integrate_numerical(const NodalForm<dim> &form,
                      const NodalVector    &u,
                      const NodalVector    &physical);

  /// The lifted flux and the split by cell.
  template <int dim>
  ProfileSample
  sample_split(const NodalPostprocessor<dim> &postprocessor, const NodalVector &u);
} // namespace DGDissipation::internal

#endif
