#ifndef dg_dissipation_budget_host_fields_h
#define dg_dissipation_budget_host_fields_h

#include "budget/own_terms.h"
#include "budget/spectral_budget.h"
#include "budget/statistics.h"
#include "terms/penalty_form.h"
#include "viscous/user_form.h"
#include <dg_dissipation/budget/energy_budget.h>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>


namespace DGDissipation::internal
{
  /// A term of a caller's equations, or without a name a force. It has an operator or a loss, or
  /// both.
  template <int dim>
  struct HostTerm
  {
    std::string
    column() const
    {
      return name.value_or("power_input");
    }

    std::optional<std::string>   name;
    ErasedOperator               apply;
    std::optional<LossForm<dim>> loss;
    TermVector                   result;
  };

  /// What an EnergyBudget computes from a caller's solution on one mesh. Functions are collective.
  template <int dim>
  class HostFields
  {
  public:
    using Terms = std::vector<HostTerm<dim>>;

    HostFields(const dealii::Mapping<dim>    &mapping,
               const dealii::DoFHandler<dim> &dof_handler,
               const ViscousForm<dim>        &form,
               LiftingSpace                   lifting);

    /// Throws InputError unless a term with this @p loss can be computed here.
    void
    check_loss(const LossForm<dim> &loss) const;

    /// Takes the solution that the other functions refer to. Throws InputError if it is not finite.
    void
    import(const VectorReader &solution);

    /// -dK/dt is set only if there is a @p time_derivative.
    BudgetRow
    compute_row(const SolutionView &solution,
                const VectorReader &time_derivative,
                const Terms        &terms);

    SpectralBudget
    compute_shells(double time, const SolutionView &solution, const Terms &terms);

    std::map<std::string, dealii::Vector<double>>
    compute_losses(const Terms &terms);

    /// Throws InputError if the mesh has no profiles.
    const ProfileGrid &
    profile_grid(const std::vector<std::string> &placed_terms);

    /// After profile_grid().
    std::vector<double>
    take_sample(const Terms &terms);

    /// After profile_grid().
    Statistics
    compute_statistics(const BatchMeans &averages, bool have_walls_moved);

    double
    viscosity() const
    {
      return user.form.form.viscosity;
    }

  private:
    /// Throws InputError, which starts with @p purpose, for a scalar.
    void
    require_vector(const std::string &purpose) const;

    const Lattice &
    lattice(const std::string &purpose);

    /// Calls the operator of @p term, leaves its result in the field of #user, and returns the mean
    /// of u.r.
    double
    apply(const HostTerm<dim> &term, const SolutionView &solution);

    /// The mean of u times the field of #user.
    double
    mean_product_with_field();

    /// With the coefficients for the solution, and the solution as a vector of its space.
    std::pair<PenaltyForm<dim>, NodalVector>
    tabulate(const LossForm<dim> &loss);

    void
    add_term_losses(std::map<std::string, dealii::Vector<double>> &losses, const Terms &terms);

    dealii::Vector<double>
    losses_of(const HostTerm<dim> &term);

    /// M^-1 r, and the mean of its product with u.
    TermField
    field_of(const HostTerm<dim> &term, const SolutionView &solution);

    UserForm<dim>                 user;
    const BrokenSpace<dim>       &space = user.space;
    const LiftingSpace            lifting;
    const NodalPostprocessor<dim> postprocessor;
    const double                  volume;

    /// The caller's own entries of the solution, and the places of those that are no velocity.
    std::vector<double>       entries;
    std::vector<unsigned int> other_entries;
    double                    kinetic_energy = 0;

    OperatorWorkspace workspace;
    NodalVector       buffer;

    /// These are built on first use. The spaces are those of the LossForms, by their Gauss points.
    std::map<unsigned int, BrokenSpace<dim>> loss_spaces;
    std::optional<Lattice>                   box;
    std::optional<ProfileGrid>               grid;
  };
} // namespace DGDissipation::internal

#endif
