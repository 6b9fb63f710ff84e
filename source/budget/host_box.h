#ifndef dg_dissipation_budget_host_box_h
#define dg_dissipation_budget_host_box_h

#include <optional>
#include <string>
#include <vector>

#include "budget/host_fields.h"
#include "budget/host_pressure.h"
#include "budget/spectral_budget.h"
#include "budget/statistics.h"
#include "dissipation/nodal_back_end.h"

namespace DGDissipation::internal
{
  /// The shells and the profiles of the solution in a HostFields, which need a box. Functions are
  /// collective.
  template <int dim>
  class HostBox
  {
  public:
    /// Throws InputError, which starts with @p purpose, unless the solution is a velocity on a box.
    HostBox(HostFields<dim> &fields, const std::string &purpose);

    SpectralBudget
    compute_shells(double time, const SolutionView &solution, const HostTerms<dim> &terms);

    const ProfileGrid &
    profile_grid(const std::vector<std::string> &placed_terms, bool has_pressure);

    /// After profile_grid().
    std::vector<double>
    take_sample(const HostTerms<dim> &terms, const std::optional<HostPressure<dim>> &pressure);

    /// After profile_grid().
    Statistics
    compute_statistics(const BatchMeans &averages, bool have_walls_moved);

  private:
    /// M^-1 r with the exact mass matrix, and the mean of its product with u.
    TermField
    field_of(const HostTerm<dim> &term, const SolutionView &solution);

    HostFields<dim>           &fields;
    NodalBackEnd<dim>         &nodal;
    UserForm<dim>             &user = nodal.user;
    const Lattice              lattice;
    std::optional<ProfileGrid> grid;
  };
} // namespace DGDissipation::internal

#endif
