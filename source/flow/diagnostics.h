#ifndef dg_dissipation_flow_diagnostics_h
#define dg_dissipation_flow_diagnostics_h

#include <dg_dissipation/dissipation/lifting_space.h>

#include <map>
#include <memory>

#include "flow/discretization.h"
#include "flow/flow_sample.h"
#include "flow/flow_system.h"
#include "flow/general/general_term.h"

namespace DGDissipation::internal
{
  /// Takes the terms of a run apart by cell, or as fields. Functions are collective.
  template <int dim>
  class Diagnostics
  {
  public:
    Diagnostics(const Discretization<dim> &discretization, FlowSystem<dim> &system);

    /// For each term besides viscosity that takes energy: its loss, by active cell index.
    std::map<Term, dealii::Vector<double>>
    compute_cell_losses(const NodalVector &nodal, double time);

    /// See FlowSample::wall_force.
    std::array<double, 3>
    compute_wall_force(const NodalVector &u, double time);

    /**
     * On a box: minus the central part of convection, the two parts of the viscous term, and the
     * other losses. @p u has the layout of the system, and @p nodal is the same field.
     */
    std::vector<TermField>
    compute_term_fields(const NodalVector &u,
                        const NodalVector &nodal,
                        double             time,
                        LiftingSpace       lifting);

  private:
    bool
    takes_energy(const Term term) const
    {
      return term == Term::convective ? discretization.scheme.upwind_factor != 0 :
                                        system.terms.all[term] != 0;
    }

    const Discretization<dim> &discretization;
    FlowSystem<dim>           &system;

    /// Both are built on first use.
    std::map<Term, std::unique_ptr<GeneralTerm>> integrals;
    std::map<unsigned int, NodalVector>          unit_fields;
  };
} // namespace DGDissipation::internal

#endif
