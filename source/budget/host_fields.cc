#include "budget/host_fields.h"

#include <numeric>

#include "base/caller_elements.h"
#include "base/collective.h"
#include "budget/budget_columns.h"
#include "budget/host_losses.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// Whether the mesh has a face whose condition lets a velocity through.
    template <int dim>
    bool
    find_open_boundary(const dealii::DoFHandler<dim> &dof_handler, const ViscousForm<dim> &form)
    {
      bool is_open = false;
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (cell->is_locally_owned() && cell->at_boundary(f) && !cell->has_periodic_neighbor(f))
            {
              const auto id = cell->face(f)->boundary_id();
              is_open       = is_open || (form.wall_stress.count(id) == 0 &&
                                    (form.component_boundaries.count(id) > 0 ||
                                     (form.boundaries.count(id) > 0 &&
                                      form.boundaries.at(id) == BoundaryType::neumann)));
            }
      return form.components.n_selected_components(dof_handler.get_fe_collection().n_components()) >
               1 &&
             dealii::Utilities::MPI::max(is_open ? 1 : 0,
                                         compatibility::communicator(dof_handler)) == 1;
    }
  } // namespace


  double
  finite(const double value, const std::string &what)
  {
    if (!std::isfinite(value))
      throw InputError(what + " is not finite, so nothing is recorded.");
    return value;
  }


  template <int dim>
  HostFields<dim>::HostFields(const Mappings<dim>           &mappings,
                              const dealii::DoFHandler<dim> &dof_handler,
                              const ViscousForm<dim>        &form,
                              const LiftingSpace             lifting)
    : back_end(make_back_end(mappings, dof_handler, form, lifting))
    , losses(std::make_unique<HostLosses<dim>>(*back_end))
    , volume(back_end->volume())
    , has_open_boundary(find_open_boundary(dof_handler, form))
    , workspace{dof_handler.locally_owned_dofs(), compatibility::communicator(dof_handler), {}}
    , other_entries(find_other_entries(dof_handler, form.components))
  {
    if (form.scheme == Scheme::hdg)
      throw InputError("EnergyBudget does not support Scheme::hdg, which needs a trace. "
                       "DissipationPostprocessor does.");
    if (form.scheme == Scheme::conforming && !form.dirichlet_values.empty())
      throw InputError("Scheme::conforming has no terms on the boundary to give the power of "
                       "ViscousForm::dirichlet_values. Leave them out, and pass the reactions of "
                       "the boundary to add_force().");
  }


  template <int dim>
  HostFields<dim>::~HostFields() = default;


  template <int dim>
  void
  HostFields<dim>::import(const VectorReader &solution)
  {
    back_end->import(solution);
    const GhostedField &field = back_end->field();
    entries.assign(field.entries(), field.entries() + field.owned.n_elements());
    kinetic_energy = finite(back_end->kinetic_energy() / volume, "The solution");
  }


  template <int dim>
  double
  HostFields<dim>::mean_rate(const bool are_integrals)
  {
    if (const std::optional<double> rate = back_end->energy_rate(are_integrals))
      return *rate / volume;

    // What a term puts into other components is left out, even if it is not finite.
    const double *const r         = back_end->field().entries();
    double              sum       = 0;
    std::size_t         first     = 0;
    const auto          add_up_to = [&](const std::size_t end) {
      sum += std::transform_reduce(r + first, r + end, entries.data() + first, 0.);
      first = end + 1;
    };
    std::for_each(other_entries.begin(), other_entries.end(), add_up_to);
    add_up_to(entries.size());
    return dealii::Utilities::MPI::sum(sum, workspace.communicator) / volume;
  }


  template <int dim>
  double
  HostFields<dim>::apply(const HostTerm<dim> &term, const SolutionView &solution)
  {
    const VectorReader result = term.apply(solution, workspace);
    if (!result)
      throw InputError(term.describe() +
                       " takes another class of vector than the solution has. Name the class when "
                       "you add it, as in add_term<VectorType>().");
    back_end->field().view(result);
    return finite(mean_rate(term.result == TermVector::integrals), term.describe());
  }


  template <int dim>
  std::pair<dealii::Vector<double>, double>
  HostFields<dim>::losses_of(const HostTerm<dim> &term)
  {
    const dealii::Vector<double> by_cell = losses->by_cell(*term.loss);
    const double                 sum     = dealii::Utilities::MPI::sum(
      std::accumulate(by_cell.begin(), by_cell.end(), 0.), workspace.communicator);
    return {by_cell, finite(sum / volume, term.describe())};
  }


  template <int dim>
  BudgetRow
  HostFields<dim>::compute_row(const SolutionView   &solution,
                               const VectorReader   &time_derivative,
                               const HostTerms<dim> &terms)
  {
    BudgetRow row;
    row.kinetic_energy = kinetic_energy;

    const FullSplit split = back_end->split({});
    row.viscous =
      finite((split.physical_broken + split.numerical_broken) / volume, "The viscous term");
    put_split(row, split, volume);
    row.boundary_power = split.boundary_power / volume;
    if (traits_of(back_end->form.scheme).has_own_lifting() &&
        !back_end->form.dirichlet_values.empty())
      {
        // Walls at rest must come out as exactly zero.
        const double power = row.viscous - back_end->work() / volume;
        row.boundary_power = std::abs(power) > 1e-12 * row.viscous ? power : 0;
      }
    row.boundary_power -= split.wall / volume;
    if (const auto &parts = split.compressible)
      row.compressible = {parts->solenoidal / volume,
                          parts->dilatational / volume,
                          parts->pressure_dilatation / volume};

    if (time_derivative)
      {
        back_end->field().view(time_derivative);
        row.dissipation_rate = 0 - finite(mean_rate(false), "The time derivative");
      }
    for (const HostTerm<dim> &term : terms)
      entry_of(row, term.column()) +=
        (term.apply ? apply(term, solution) : losses_of(term).second) -
        (term.name == "viscous" ? row.viscous - row.boundary_power : 0);
    return row;
  }


  template <int dim>
  std::map<std::string, dealii::Vector<double>>
  HostFields<dim>::compute_losses(const HostTerms<dim> &terms)
  {
    std::map<std::string, dealii::Vector<double>> by_name;
    for (const HostTerm<dim> &term : terms)
      if (term.loss)
        by_name[term.column()] = losses_of(term).first;
    return by_name;
  }


  template class HostFields<2>;
  template class HostFields<3>;
} // namespace DGDissipation::internal
