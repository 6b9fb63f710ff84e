#include "budget/host_fields.h"
#include "budget/host_record.h"
#include <dg_dissipation/budget/energy_budget.h>

namespace DGDissipation
{
  template <int dim>
  struct EnergyBudget<dim>::Implementation
  {
    using Fields = internal::HostFields<dim>;

    Implementation(const dealii::Mapping<dim>    &mapping,
                   const dealii::DoFHandler<dim> &dof_handler,
                   const ViscousForm<dim>        &form,
                   const std::string             &directory,
                   const LiftingSpace             lifting)
      : lifting(lifting)
      , fields(std::make_unique<Fields>(mapping, dof_handler, form, lifting))
      , record(directory, internal::compatibility::communicator(dof_handler))
    {}

    /// Throws InputError if the mesh has no profiles, or others than the averages so far.
    const internal::ProfileGrid &
    profile_grid()
    {
      const internal::ProfileGrid &grid = fields->profile_grid(record.placed_terms);
      record.check_grid(grid);
      return grid;
    }

    /// Before anything is changed, since write_summary() could not refuse in time.
    void
    prepare(const internal::SolutionView &solution)
    {
      fields->import(solution.reader);
      if (record.has_averages())
        profile_grid();
    }

    void
    write_summary()
    {
      std::optional<internal::Statistics> statistics;
      if (record.has_averages())
        statistics.emplace(
          fields->compute_statistics(record.averages(), record.have_walls_moved()));
      record.write_summary(fields->viscosity(), statistics);
    }

    const LiftingSpace      lifting;
    std::unique_ptr<Fields> fields;
    internal::HostRecord    record;
    typename Fields::Terms  terms;
  };


  template <int dim>
  EnergyBudget<dim>::EnergyBudget(const dealii::Mapping<dim>    &mapping,
                                  const dealii::DoFHandler<dim> &dof_handler,
                                  const ViscousForm<dim>        &form,
                                  const std::string             &directory,
                                  const LiftingSpace             lifting)
    : implementation(
        std::make_unique<Implementation>(mapping, dof_handler, form, directory, lifting))
  {}

  template <int dim>
  EnergyBudget<dim>::EnergyBudget(EnergyBudget &&other) noexcept = default;

  template <int dim>
  EnergyBudget<dim> &
  EnergyBudget<dim>::operator=(EnergyBudget &&other) noexcept = default;

  template <int dim>
  EnergyBudget<dim>::~EnergyBudget() = default;


  template <int dim>
  void
  EnergyBudget<dim>::reinit(const dealii::Mapping<dim>    &mapping,
                            const dealii::DoFHandler<dim> &dof_handler,
                            const ViscousForm<dim>        &form)
  {
    Implementation &self = *implementation;
    auto            fields =
      std::make_unique<internal::HostFields<dim>>(mapping, dof_handler, form, self.lifting);
    for (const internal::HostTerm<dim> &term : self.terms)
      if (term.loss)
        fields->check_loss(*term.loss);
    self.fields = std::move(fields);
  }


  template <int dim>
  void
  EnergyBudget<dim>::add_term(const std::string &name, const LossForm<dim> &loss)
  {
    add(name, {}, loss, TermVector::integrals);
  }


  template <int dim>
  void
  EnergyBudget<dim>::add(const std::optional<std::string>   &name,
                         const internal::ErasedOperator     &apply,
                         const std::optional<LossForm<dim>> &loss,
                         const TermVector                    result)
  {
    Implementation &self = *implementation;
    if (!apply && !loss)
      throw internal::InputError("The operator of a term or a force is an empty function.");
    if (loss)
      self.fields->check_loss(*loss);
    self.record.declare_term(name, loss.has_value());
    self.terms.push_back({name, apply, loss, result});
  }


  template <int dim>
  void
  EnergyBudget<dim>::average_from(const double start_time)
  {
    Implementation &self = *implementation;
    if (!std::isfinite(start_time))
      throw internal::InputError("The start time of the averages is not finite.");
    self.fields->profile_grid(self.record.placed_terms);
    self.record.average_from(start_time);
  }


  template <int dim>
  void
  EnergyBudget<dim>::add_row(const double                  time,
                             const internal::SolutionView &solution,
                             const internal::VectorReader &time_derivative)
  {
    Implementation &self = *implementation;
    if (!self.record.is_new(internal::HostRecord::Series::rows, time))
      return;
    self.prepare(solution);

    BudgetRow row = self.fields->compute_row(solution, time_derivative, self.terms);
    row.time      = time;
    const internal::ProfileGrid *grid =
      self.record.takes_sample(time) ? &self.profile_grid() : nullptr;
    const std::vector<double> sample =
      grid != nullptr ? self.fields->take_sample(self.terms) : std::vector<double>();

    self.record.add_row(std::move(row), static_cast<bool>(time_derivative));
    if (grid != nullptr)
      self.record.add_sample(time, sample, *grid);
    self.write_summary();
  }


  template <int dim>
  void
  EnergyBudget<dim>::add_shells(const double time, const internal::SolutionView &solution)
  {
    Implementation &self = *implementation;
    if (!self.record.is_new(internal::HostRecord::Series::shells, time))
      return;
    self.prepare(solution);
    self.record.add_shells(self.fields->compute_shells(time, solution, self.terms));
    self.write_summary();
  }


  template <int dim>
  std::map<std::string, dealii::Vector<double>>
  EnergyBudget<dim>::compute_losses(const internal::VectorReader &solution) const
  {
    implementation->fields->import(solution);
    return implementation->fields->compute_losses(implementation->terms);
  }


  template <int dim>
  std::vector<BudgetRow>
  EnergyBudget<dim>::rows() const
  {
    std::vector<BudgetRow> all(implementation->record.n_rows());
    for (std::size_t i = 0; i < all.size(); ++i)
      all[i] = implementation->record.row(i);
    return all;
  }


  template <int dim>
  Verdict
  EnergyBudget<dim>::verdict() const
  {
    return implementation->record.verdict(implementation->fields->viscosity());
  }


  template <int dim>
  void
  EnergyBudget<dim>::save(const std::string &filename) const
  {
    implementation->record.save(filename);
  }


  template <int dim>
  void
  EnergyBudget<dim>::load(const std::string &filename)
  {
    implementation->record.load(filename);
  }


  template class EnergyBudget<2>;
  template class EnergyBudget<3>;
} // namespace DGDissipation
