#ifndef dg_dissipation_budget_host_fields_h
#define dg_dissipation_budget_host_fields_h

#include <dg_dissipation/budget/energy_budget.h>

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "dissipation/back_end.h"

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
      return name == "viscous" ? "viscous_remainder" : name.value_or("power_input");
    }

    /// For the start of a message.
    std::string
    describe() const
    {
      return name ? "The term '" + *name + "'" : "A force";
    }

    std::optional<std::string>   name;
    ErasedOperator               apply;
    std::optional<LossForm<dim>> loss;
    TermVector                   result;
  };

  template <int dim>
  using HostTerms = std::vector<HostTerm<dim>>;

  /// Throws InputError unless @p value, which is the same on all ranks, is finite.
  double
  finite(double value, const std::string &what);

  template <int dim>
  class HostLosses;

  /// The rows and the losses by cell of a caller's solution, on any mesh. Functions are collective.
  template <int dim>
  class HostFields
  {
  public:
    HostFields(const Mappings<dim>           &mappings,
               const dealii::DoFHandler<dim> &dof_handler,
               const ViscousForm<dim>        &form,
               LiftingSpace                   lifting);

    ~HostFields();

    /// Takes the solution that the other functions refer to. Throws InputError if it is not finite.
    void
    import(const VectorReader &solution);

    /// -dK/dt is set only if there is a @p time_derivative.
    BudgetRow
    compute_row(const SolutionView   &solution,
                const VectorReader   &time_derivative,
                const HostTerms<dim> &terms);

    /// Calls the operator of @p term, leaves its result in the field of the back end, and returns
    /// the mean of u.r.
    double
    apply(const HostTerm<dim> &term, const SolutionView &solution);

    /// For the terms that have a LossForm.
    std::map<std::string, dealii::Vector<double>>
    compute_losses(const HostTerms<dim> &terms);

    const std::unique_ptr<BackEnd<dim>>    back_end;
    const std::unique_ptr<HostLosses<dim>> losses;
    const double                           volume;
    const bool                             has_open_boundary;

    /// Per unit volume.
    double kinetic_energy = 0;

  private:
    /// The mean rate at which the field of the back end changes the energy.
    double
    mean_rate(bool are_integrals);

    /// Its losses by cell, and their mean over the volume.
    std::pair<dealii::Vector<double>, double>
    losses_of(const HostTerm<dim> &term);

    OperatorWorkspace workspace;

    /// The caller's own entries of the solution, and the places of those that are no velocity.
    std::vector<double>             entries;
    const std::vector<unsigned int> other_entries;
  };
} // namespace DGDissipation::internal

#endif
