#ifndef dg_dissipation_budget_own_terms_h
#define dg_dissipation_budget_own_terms_h

#include "budget/lattice.h"
#include "budget/profile_grid.h"
#include "dissipation/nodal_postprocessor.h"

// The parts of a budget that need nothing but the velocity and the viscous form. All are
// collective, and @p u is a vector of the form's space.

namespace DGDissipation::internal
{
  /// The integral of a.b, with the quadrature 0 of @p space. Without fields, the volume.
  template <int dim>
  double
  integrate_product(const BrokenSpace<dim> &space, const NodalVector *a, const NodalVector *b);

  /// Minus M^-1 times convection without upwinding, which moves energy between the scales.
  template <int dim>
  NodalVector
  transfer_field(const BrokenSpace<dim> &space, const Lattice &lattice, const NodalVector &u);

  /// M^-1 (nu C sigma(u), sigma(.)).
  template <int dim>
  NodalVector
  physical_field(const NodalForm<dim> &form,
                 LiftingSpace          lifting,
                 const Lattice        &lattice,
                 const NodalVector    &u);

  /// The lifted flux and the split by cell.
  template <int dim>
  ProfileSample
  sample_split(const NodalPostprocessor<dim> &postprocessor, const NodalVector &u);
} // namespace DGDissipation::internal

#endif
