#include <dg_dissipation/budget/energy_budget.h>

#include "budget/host_box.h"
#include "budget/host_fields.h"
#include "budget/host_losses.h"
#include "budget/host_record.h"

namespace DGDissipation
{
  template <int dim>
  struct EnergyBudget<dim>::Implementation
  {
    Implementation(const internal::Mappings<dim> &mappings,
                   const dealii::DoFHandler<dim> &dof_handler,
                   const ViscousForm<dim>        &form,
                   const std::string             &directory,
                   const LiftingSpace             lifting)
      : lifting(lifting)
      , record(
          directory, form.conserved.has_value(), internal::compatibility::communicator(dof_handler))
    {
      reinit(mappings, dof_handler, form);
    }

    void
    reinit(const internal::Mappings<dim> &mappings,
           const dealii::DoFHandler<dim> &dof_handler,
           const ViscousForm<dim>        &form)
    {
      if (form.conserved.has_value() != record.is_compressible)
        throw internal::InputError("A budget has ConservedVariables in all its rows, or in none.");
      auto fresh =
        std::make_unique<internal::HostFields<dim>>(mappings, dof_handler, form, lifting);
      for (const internal::HostTerm<dim> &term : terms)
        if (term.loss)
          fresh->losses->check(*term.loss);
      on_box.reset();
      fields = std::move(fresh);
    }

    internal::HostBox<dim> &
    box(const std::string &purpose = "A profile")
    {
      if (!on_box)
        on_box.emplace(*fields, purpose);
      return *on_box;
    }

    /// Throws InputError if the mesh has no profiles, or others than the averages so far.
    const internal::ProfileGrid &
    profile_grid()
    {
      const internal::ProfileGrid &grid =
        box().profile_grid(record.placed_terms, pressure.has_value());
      record.check_grid(grid);
      cut_at_stations(grid, {}, stations);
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

    Verdict
    verdict() const
    {
      Verdict result           = record.verdict(fields->back_end->form.viscosity);
      result.has_open_boundary = fields->has_open_boundary;
      return result;
    }

    void
    write_summary()
    {
      std::optional<internal::Statistics> statistics;
      if (record.has_averages())
        statistics.emplace(box().compute_statistics(record.averages(), record.have_walls_moved()))
          .stations = stations;
      record.write_summary(verdict(), statistics);
    }

    const LiftingSpace                         lifting;
    internal::HostRecord                       record;
    internal::HostTerms<dim>                   terms;
    std::unique_ptr<internal::HostFields<dim>> fields;
    std::optional<internal::HostBox<dim>>      on_box;
    std::optional<internal::HostPressure<dim>> pressure;
    std::vector<double>                        stations;
  };


  template <int dim>
  EnergyBudget<dim>::EnergyBudget(const dealii::hp::MappingCollection<dim> &mappings,
                                  const dealii::DoFHandler<dim>            &dof_handler,
                                  const ViscousForm<dim>                   &form,
                                  const std::string                        &directory,
                                  const LiftingSpace                        lifting)
    : implementation(std::make_unique<Implementation>(
        internal::Mappings<dim>(mappings), dof_handler, form, directory, lifting))
  {}

  template <int dim>
  EnergyBudget<dim>::EnergyBudget(const dealii::Mapping<dim>    &mapping,
                                  const dealii::DoFHandler<dim> &dof_handler,
                                  const ViscousForm<dim>        &form,
                                  const std::string             &directory,
                                  const LiftingSpace             lifting)
    : implementation(std::make_unique<Implementation>(
        internal::Mappings<dim>(mapping), dof_handler, form, directory, lifting))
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
    implementation->reinit(internal::Mappings<dim>(mapping), dof_handler, form);
  }


  template <int dim>
  void
  EnergyBudget<dim>::reinit(const dealii::hp::MappingCollection<dim> &mappings,
                            const dealii::DoFHandler<dim>            &dof_handler,
                            const ViscousForm<dim>                   &form)
  {
    implementation->reinit(internal::Mappings<dim>(mappings), dof_handler, form);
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
    if (loss && name == "viscous")
      throw internal::InputError("The term 'viscous' has its losses by cell from the ViscousForm "
                                 "already, and takes no LossForm.");
    if (loss)
      self.fields->losses->check(*loss);
    const internal::HostTerm<dim> term{name, apply, loss, result};
    self.record.declare_term(name ? std::optional(term.column()) : std::nullopt, loss.has_value());
    self.terms.push_back(term);
  }


  template <int dim>
  void
  EnergyBudget<dim>::average_from(const double start_time)
  {
    Implementation &self = *implementation;
    if (!std::isfinite(start_time))
      throw internal::InputError("The start time of the averages is not finite.");
    self.box();
    self.record.average_from(start_time);
  }


  template <int dim>
  void
  EnergyBudget<dim>::set_stations(const std::vector<double> &stations)
  {
    Implementation &self = *implementation;
    cut_at_stations(
      self.box().profile_grid(self.record.placed_terms, self.pressure.has_value()), {}, stations);
    self.stations = stations;
  }


  template <int dim>
  void
  EnergyBudget<dim>::set_pressure(const dealii::DoFHandler<dim> &dof_handler,
                                  const internal::VectorReader  &reader,
                                  const unsigned int             component)
  {
    const internal::HostPressure<dim> pressure{&dof_handler, reader, component};
    pressure.check(implementation->fields->back_end->dof_handler);
    implementation->pressure = pressure;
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
      grid != nullptr ? self.box().take_sample(self.terms, self.pressure) : std::vector<double>();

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
    self.record.add_shells(
      self.box("The budget by wave number").compute_shells(time, solution, self.terms));
    self.write_summary();
  }


  template <int dim>
  std::map<std::string, dealii::Vector<double>>
  EnergyBudget<dim>::compute_losses(const internal::VectorReader &solution) const
  {
    implementation->fields->import(solution);
    auto losses                     = implementation->fields->compute_losses(implementation->terms);
    const internal::FullSplit split = implementation->fields->back_end->split({});
    losses["physical"]              = split.physical_per_cell;
    losses["numerical"]             = split.numerical_per_cell;
    return losses;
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
    return implementation->verdict();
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
