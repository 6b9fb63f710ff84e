#ifndef dg_dissipation_terms_penalty_form_h
#define dg_dissipation_terms_penalty_form_h

#include <deal.II/base/table.h>

#include <dg_dissipation/budget/loss_form.h>
#include <dg_dissipation/viscous/viscous_form.h>

#include "base/broken_space.h"
#include "terms/boundary_exchange.h"
#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
  /**
   * The bilinear form of a LossForm, with its coefficients in tables. An empty table stands for
   * zero. Functions are collective.
   */
  template <int dim>
  class PenaltyForm
  {
  public:
    /// It takes the quadrature 0 of @p space, and the boundaries of @p walls.
    PenaltyForm(const BrokenSpace<dim> &space, const ViscousForm<dim> &walls)
      : space(space)
      , walls(walls)
    {}

    /// Fills the tables from a caller's functions. The space must have its quadrature points.
    void
    tabulate(const LossForm<dim> &loss, const NodalVector &u);

    /// dst += factor times the form. #given_values count only if there is an @p exchange.
    void
    apply_add(NodalVector       &dst,
              const NodalVector &u,
              double             factor,
              BoundaryExchange  *exchange = nullptr) const;

    /// Adds what it takes from each cell to a cell vector. @p u has its ghost values.
    void
    add_cell_losses(NodalVector &losses, const NodalVector &u) const;

    /// beta, by cell batch.
    dealii::AlignedVector<Simd> divergence;

    /// alpha and alpha_n, by face batch and by point. A single column serves all points.
    dealii::Table<2, Simd> jump, normal_jump;

    /// Dirichlet data in the place of the functions of the walls.
    const BoundaryTable<dim> *given_values = nullptr;

    const BrokenSpace<dim> &space;

  private:
    BoundaryTable<dim>
    dirichlet_values(bool with_given) const;


    const ViscousForm<dim> &walls;
  };
} // namespace DGDissipation::internal

#endif
