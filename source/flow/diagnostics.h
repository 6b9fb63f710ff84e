#ifndef dg_dissipation_flow_diagnostics_h
#define dg_dissipation_flow_diagnostics_h

#include <dg_dissipation/dissipation/lifting_space.h>

#include <map>
#include <memory>
#include <optional>

#include "budget/spectral_budget.h"
#include "budget/statistics.h"
#include "dissipation/nodal_postprocessor.h"
#include "flow/equations/discretization.h"
#include "flow/equations/flow_system.h"
#include "flow/general/general_term.h"

namespace DGDissipation::internal
{
  /**
   * Hands the terms of a run to the library's budget, by cell or as fields. Functions are
   * collective. Their @p u has the layout of the system, and @p nodal is the same field.
   */
  template <int dim>
  class Diagnostics
  {
  public:
    /// Throws InputError for a @p lifting that the mesh does not allow.
    Diagnostics(const Discretization<dim> &discretization,
                FlowSystem<dim>           &system,
                LiftingSpace               lifting);

    /// By how much the lifting needs more penalty than the gradient lifting, which the cells
    /// follow.
    double
    shape_factor() const;

    /// With the boundary data that the system has at present.
    FullSplit
    split(const NodalVector &nodal);

    /// The force of the stiff terms on each boundary, by its id.
    std::map<dealii::types::boundary_id, std::array<double, 3>>
    compute_friction(const NodalVector &nodal, double time);

    /// For each term besides viscosity that takes energy: its loss, by its column and by active
    /// cell index.
    std::map<std::string, dealii::Vector<double>>
    compute_cell_losses(const NodalVector &nodal, double time);

    /// On a box. Each field is projected, so the pressure is no term.
    SpectralBudget
    compute_shells(const NodalVector &u, const NodalVector &nodal, double time, double shell_width);

    /// On a box, mapped or not. A sample has room for every Term, in their order.
    const ProfileGrid &
    profile_grid();

    std::vector<double>
    take_sample(const NodalVector &u,
                const NodalVector &nodal,
                const NodalVector &pressure,
                double             time);

    Statistics
    compute_statistics(const BatchMeans &averages);

  private:
    bool
    takes_energy(const Term term) const
    {
      return term == Term::convective ?
               discretization.scheme.upwind_factor != 0 || system.boundary.has_inflow() ||
                 !system.boundary.outflows.empty() :
               system.terms.all[term] != 0;
    }

    const NodalPostprocessor<dim> &
    postprocessor();

    const Lattice &
    lattice();

    /// With its coefficients from @p velocity, a vector of the space.
    const GeneralTerm &
    general_term(Term term, const NodalVector &velocity, double time);

    /// Throws InputError if its velocity is not its own average on #grid.
    void
    check_uniform(const Boundary &boundary) const;

    /// Nothing unless each wall has one velocity along itself.
    std::optional<WallFrame>
    wall_frame();

    /// The stiff terms give ProfileSample::wall_force.
    std::array<double, 3>
    compute_wall_force(const NodalVector &u, const NodalVector &nodal, double time);

    const Discretization<dim> &discretization;
    FlowSystem<dim>           &system;
    const LiftingSpace         lifting;

    /// All are built on first use.
    std::optional<NodalPostprocessor<dim>>       splitter;
    std::optional<Lattice>                       box;
    std::optional<ProfileGrid>                   grid;
    std::map<Term, std::unique_ptr<GeneralTerm>> integrals;
  };
} // namespace DGDissipation::internal

#endif
