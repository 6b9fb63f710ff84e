#include "budget/host_fields.h"
#include "base/collective.h"
#include "budget/budget_columns.h"
#include "terms/loops.h"
#include <numeric>
#include <utility>

namespace DGDissipation::internal
{
  namespace
  {
    /// @p value is the same on all ranks.
    double
    finite(const double value, const std::string &what)
    {
      if (!std::isfinite(value))
        throw InputError(what + " is not finite, so nothing is recorded.");
      return value;
    }

    template <int dim>
    std::string
    describe(const HostTerm<dim> &term)
    {
      return term.name ? "The term '" + *term.name + "'" : "A force";
    }

    double
    sum_of(const dealii::Vector<double> &by_cell, const MPI_Comm communicator)
    {
      return dealii::Utilities::MPI::sum(std::accumulate(by_cell.begin(), by_cell.end(), 0.),
                                         communicator);
    }

    /// The places among the locally owned unknowns of those that are not the velocity's.
    template <int dim>
    std::vector<unsigned int>
    find_other_entries(const UserForm<dim> &user)
    {
      const dealii::IndexSet &owned   = user.field->owned;
      const auto             &element = user.dof_handler.get_fe(user.element.fe_index);
      if (element.n_components() == user.element.local_space.n_components)
        return {};

      std::vector<bool>                            is_velocity(owned.n_elements());
      std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());
      for (const auto &cell : user.dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            cell->get_dof_indices(indices);
            for (const auto &function : user.element.shape_functions)
              if (owned.is_element(indices[function.index]))
                is_velocity[owned.index_within_set(indices[function.index])] = true;
          }

      std::vector<unsigned int> others;
      for (unsigned int i = 0; i < is_velocity.size(); ++i)
        if (!is_velocity[i])
          others.push_back(i);
      return others;
    }
  } // namespace


  template <int dim>
  HostFields<dim>::HostFields(const dealii::Mapping<dim>    &mapping,
                              const dealii::DoFHandler<dim> &dof_handler,
                              const ViscousForm<dim>        &form,
                              const LiftingSpace             lifting)
    : user(mapping, dof_handler, form, dealii::AffineConstraints<double>())
    , lifting(lifting)
    , postprocessor(user.form, lifting)
    , volume(integrate_product<dim>(space, nullptr, nullptr))
    , other_entries(find_other_entries(user))
    , workspace{user.field->owned, space.communicator(), {}}
  {
    if (user.form.traits.trace == SchemeTraits::Trace::supplied)
      throw InputError("EnergyBudget does not support Scheme::hdg, which needs a trace. "
                       "DissipationPostprocessor does.");
    if (!user.form.traits.has_faces() && !form.dirichlet_values.empty())
      throw InputError("Scheme::conforming has no terms on the boundary to give the power of "
                       "ViscousForm::dirichlet_values. Leave them out, and pass the reactions of "
                       "the boundary to add_force().");
  }


  template <int dim>
  void
  HostFields<dim>::require_vector(const std::string &purpose) const
  {
    if (space.local_space.n_components != dim)
      throw InputError(purpose + " needs a velocity with " + std::to_string(dim) + " components.");
  }


  template <int dim>
  void
  HostFields<dim>::check_loss(const LossForm<dim> &loss) const
  {
    require_vector("A LossForm");
    user.element.space_data(loss.n_q_points_1d);
    if (!loss.jump && !loss.normal_jump && !loss.divergence)
      throw InputError("A LossForm has none of its three functions.");
  }


  template <int dim>
  const Lattice &
  HostFields<dim>::lattice(const std::string &purpose)
  {
    require_vector(purpose);
    if (!box)
      box.emplace(
        space.mapping, space.dof_handler, space.local_space, user.form.form.boundaries, purpose);
    return *box;
  }


  template <int dim>
  void
  HostFields<dim>::import(const VectorReader &solution)
  {
    user.import(solution);
    entries.assign(user.field->values.begin(), user.field->values.end());
    for (const unsigned int i : other_entries)
      entries[i] = 0;
    kinetic_energy =
      finite(integrate_product(space, &user.nodal, &user.nodal) / (2 * volume), "The solution");
  }


  template <int dim>
  double
  HostFields<dim>::mean_product_with_field()
  {
    if (buffer.size() == 0)
      space.initialize_vector(buffer);
    user.to_nodal(buffer);
    return integrate_product(space, &user.nodal, &buffer) / volume;
  }


  template <int dim>
  double
  HostFields<dim>::apply(const HostTerm<dim> &term, const SolutionView &solution)
  {
    const VectorReader result = term.apply(solution, workspace);
    if (!result)
      throw InputError(describe(term) +
                       " takes another class of vector than the solution has. Name the class when "
                       "you add it, as in add_term<VectorType>().");
    user.field->read(result);
    if (term.result == TermVector::field)
      return finite(mean_product_with_field(), describe(term));

    NodalVector &r = user.field->values;
    for (const unsigned int i : other_entries)
      r.local_element(i) = 0;
    const double product = std::transform_reduce(entries.begin(), entries.end(), r.begin(), 0.);
    return finite(dealii::Utilities::MPI::sum(product, space.communicator()) / volume,
                  describe(term));
  }


  template <int dim>
  std::pair<PenaltyForm<dim>, NodalVector>
  HostFields<dim>::tabulate(const LossForm<dim> &loss)
  {
    auto data =
      user.element.space_data(std::max(loss.n_q_points_1d, space.local_space.n_nodes_1d()), true);
    data.nodal_dofs             = space.nodal_dofs;
    const BrokenSpace<dim> &own = loss_spaces
                                    .try_emplace(data.n_q_points_1d[0],
                                                 space.mapping,
                                                 space.dof_handler.get_triangulation(),
                                                 space.local_space,
                                                 data)
                                    .first->second;

    std::pair result(PenaltyForm<dim>(own, user.form.form), own.copy_of(user.nodal));
    result.first.tabulate(loss, result.second);
    return result;
  }


  template <int dim>
  dealii::Vector<double>
  HostFields<dim>::losses_of(const HostTerm<dim> &term)
  {
    const auto [form, u]           = tabulate(*term.loss);
    dealii::Vector<double> by_cell = losses_by_cell(form.space, u, form);
    finite(sum_of(by_cell, space.communicator()), describe(term));
    return by_cell;
  }


  template <int dim>
  BudgetRow
  HostFields<dim>::compute_row(const SolutionView &solution,
                               const VectorReader &time_derivative,
                               const Terms        &terms)
  {
    BudgetRow row;
    row.kinetic_energy = kinetic_energy;

    const NodalDissipation split = postprocessor.compute(user.nodal);
    row.viscous                  = finite(split.total() / volume, "The viscous term");
    put_split(row, split, volume);
    if (!user.form.traits.has_own_lifting())
      row.boundary_power = split.boundary_power / volume;
    else if (split.boundary_power != 0)
      row.boundary_power = row.viscous - postprocessor.tested_with(user.nodal, user.nodal) / volume;

    if (time_derivative)
      {
        user.field->read(time_derivative);
        row.dissipation_rate = 0 - finite(mean_product_with_field(), "The time derivative");
      }
    for (const HostTerm<dim> &term : terms)
      entry_of(row, term.column()) +=
        term.apply ? apply(term, solution) : sum_of(losses_of(term), space.communicator()) / volume;
    return row;
  }


  template <int dim>
  TermField
  HostFields<dim>::field_of(const HostTerm<dim> &term, const SolutionView &solution)
  {
    TermField field{term.column(), {}};
    space.initialize_vector(field.values);
    if (term.apply)
      {
        field.total = apply(term, solution);
        user.to_nodal(field.values, term.result == TermVector::integrals);
        if (term.result == TermVector::integrals)
          box->divide_by_mass(field.values);
        return field;
      }

    const auto [form, u] = tabulate(*term.loss);
    NodalVector integrals;
    form.space.initialize_vector(integrals);
    form.apply_add(integrals, u, 1);
    field.total = finite(integrals * u / volume, describe(term));
    box->divide_by_mass(integrals);
    field.values.copy_locally_owned_data_from(integrals);
    return field;
  }


  template <int dim>
  SpectralBudget
  HostFields<dim>::compute_shells(const double        time,
                                  const SolutionView &solution,
                                  const Terms        &terms)
  {
    const std::string purpose = "The budget by wave number";
    check_waves_fit(lattice(purpose));
    if (user.form.traits.has_own_lifting())
      throw InputError(purpose + " does not support " + user.form.traits.name + ".");
    for (const HostTerm<dim> &term : terms)
      if (term.apply && term.result == TermVector::integrals &&
          (user.element.is_continuous || space.local_space.raviart_thomas))
        throw InputError(
          describe(term) +
          " must give a TermVector::field for the budget by wave number. The mass matrix of this "
          "element couples the cells, so only its owner can invert it.");

    const NodalVector     &u = user.nodal;
    std::vector<TermField> fields{{"transfer", transfer_field(space, *box, u)},
                                  {"physical", physical_field(user.form, lifting, *box, u)},
                                  {"numerical", u}};
    user.form.vmult(fields[2].values, u);
    box->divide_by_mass(fields[2].values);
    fields[2].values -= fields[1].values;
    for (TermField &field : fields)
      field.total =
        finite(integrate_product(space, &u, &field.values) / volume, "The viscous term");

    const auto add_to = [](TermField &sum, const TermField &part) {
      sum.values += part.values;
      sum.total += part.total;
    };
    std::optional<TermField> forces;
    for (const HostTerm<dim> &term : terms)
      if (term.name)
        {
          fields.push_back(field_of(term, solution));
          if (term.name == "convective" && term.apply)
            add_to(fields.back(), fields[0]);
        }
      else if (forces)
        add_to(*forces, field_of(term, solution));
      else
        forces = field_of(term, solution);
    if (forces)
      fields.push_back(std::move(*forces));
    return compute_spectral_budget(*box, time, u, kinetic_energy, viscosity(), fields);
  }


  template <int dim>
  void
  HostFields<dim>::add_term_losses(std::map<std::string, dealii::Vector<double>> &losses,
                                   const Terms                                   &terms)
  {
    for (const HostTerm<dim> &term : terms)
      if (term.loss)
        losses[term.column()] = losses_of(term);
  }


  template <int dim>
  std::map<std::string, dealii::Vector<double>>
  HostFields<dim>::compute_losses(const Terms &terms)
  {
    const NodalDissipation                        split = postprocessor.compute(user.nodal);
    std::map<std::string, dealii::Vector<double>> losses{{"physical", split.physical_per_cell},
                                                         {"numerical", split.numerical_per_cell}};
    add_term_losses(losses, terms);
    return losses;
  }


  template <int dim>
  const ProfileGrid &
  HostFields<dim>::profile_grid(const std::vector<std::string> &placed_terms)
  {
    if (!grid || grid->terms != placed_terms)
      grid.emplace(lattice("A profile"), viscosity(), user.form.form.stress, placed_terms);
    return *grid;
  }


  template <int dim>
  std::vector<double>
  HostFields<dim>::take_sample(const Terms &terms)
  {
    ProfileSample sample = sample_split(postprocessor, user.nodal);
    add_term_losses(sample.losses, terms);

    // A test function of the velocity's own size keeps the round-off small.
    const double              speed = kinetic_energy > 0 ? std::sqrt(kinetic_energy) : 1;
    const std::vector<double> uniform(box->nodes_per_cell(), speed);
    const bool                has_friction =
      std::any_of(box->axes.begin(), box->axes.end(), [](const LatticeAxis &axis) {
        return axis.has_two_walls(BoundaryType::dirichlet);
      });
    for (unsigned int d = 0; d < dim && has_friction; ++d)
      if (box->axes[d].is_periodic)
        {
          space.initialize_vector(buffer);
          for (const Lattice::Cell &cell : box->cells)
            box->write(cell, uniform.data(), d, buffer);
          sample.wall_force[d] = postprocessor.tested_with(user.nodal, buffer) / speed;
        }
    return grid->average(user.nodal, sample);
  }


  template <int dim>
  Statistics
  HostFields<dim>::compute_statistics(const BatchMeans &averages, const bool have_walls_moved)
  {
    // The viscosity of one moment says nothing of the mean flow, which gets the constant one.
    struct ConstantViscosity
    {
      ~ConstantViscosity()
      {
        material = std::move(present);
      }

      Material &material;
      Material  present = std::exchange(material, {material.stress});
    };
    const ConstantViscosity scope{user.form.material};
    return {*grid,
            averages,
            user.nodal,
            [&](const NodalVector &mean) { return postprocessor.compute(mean).numerical_per_cell; },
            user.form.traits.has_faces() && !have_walls_moved};
  }


  template class HostFields<2>;
  template class HostFields<3>;
} // namespace DGDissipation::internal
