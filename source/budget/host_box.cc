#include "budget/host_box.h"

#include <utility>

#include "base/evaluator.h"
#include "budget/host_losses.h"
#include "budget/own_terms.h"

namespace DGDissipation::internal
{
  namespace
  {
    template <int dim>
    NodalBackEnd<dim> &
    back_end_on_box(HostFields<dim> &fields, const std::string &purpose)
    {
      auto *const nodal = dynamic_cast<NodalBackEnd<dim> *>(fields.back_end.get());
      if (nodal == nullptr)
        throw InputError(purpose + " needs a box with one element, but the mesh has "
                                   "simplices, several elements or hanging nodes.");
      if (nodal->user.space.local_space.n_components != dim)
        throw InputError(purpose + " needs a velocity with " + std::to_string(dim) +
                         " components.");
      if (nodal->form.conserved)
        throw InputError(purpose + " is not supported for ConservedVariables.");
      return *nodal;
    }

    /// Takes a field to its integrals with the nodal basis, by the rule 0 of @p space.
    template <int dim>
    void
    multiply_by_mass(const BrokenSpace<dim> &space, NodalVector &field)
    {
      CellEvaluator<dim> cell(space);
      for (unsigned int batch = 0; batch < space.matrix_free().n_cell_batches(); ++batch)
        {
          cell.reinit(batch);
          cell.gather_evaluate(field, dealii::EvaluationFlags::values);
          for (unsigned int q = 0; q < cell.n_q_points; ++q)
            cell.submit_value(cell.get_value(q), q);
          cell.integrate(dealii::EvaluationFlags::values);
          cell.set_dof_values(field);
        }
    }
  } // namespace


  template <int dim>
  HostBox<dim>::HostBox(HostFields<dim> &fields, const std::string &purpose)
    : fields(fields)
    , nodal(back_end_on_box(fields, purpose))
    , lattice(user.space.mapping,
              user.space.dof_handler,
              user.space.local_space,
              nodal.form.boundaries,
              purpose)
  {}


  template <int dim>
  TermField
  HostBox<dim>::field_of(const HostTerm<dim> &term, const SolutionView &solution)
  {
    TermField field{term.column(), user.nodal};
    if (term.apply)
      {
        field.total = fields.apply(term, solution);
        user.to_nodal(field.values, term.result == TermVector::integrals);
        if (term.result == TermVector::field)
          multiply_by_mass(user.space, field.values);
      }
    else
      {
        const auto [form, u] = fields.losses->tabulate(*term.loss);
        NodalVector integrals;
        form.space.initialize_vector(integrals);
        form.apply_add(integrals, u, 1);
        field.total = finite(integrals * u / fields.volume, term.describe());
        field.values.copy_locally_owned_data_from(integrals);
      }
    lattice.divide_by_mass(field.values);
    return field;
  }


  template <int dim>
  SpectralBudget
  HostBox<dim>::compute_shells(const double          time,
                               const SolutionView   &solution,
                               const HostTerms<dim> &terms)
  {
    check_waves_fit(lattice);
    if (nodal.form.scheme == Scheme::br2 || !nodal.form.wall_stress.empty())
      throw InputError("The budget by wave number supports neither Scheme::br2 nor a wall stress.");
    for (const HostTerm<dim> &term : terms)
      if (term.apply && term.result == TermVector::integrals &&
          (user.element.is_continuous || lattice.space.raviart_thomas))
        throw InputError(
          term.describe() +
          " must give a TermVector::field for the budget by wave number. The mass matrix of this "
          "element couples the cells, so only its owner can invert it.");

    const NodalVector     &u = user.nodal;
    std::vector<TermField> columns;
    const auto             add_own = [&](const char *name, const NodalVector &integrals) {
      columns.push_back(
        {name, integrals, finite(integrals * u / fields.volume, "The viscous term")});
      lattice.divide_by_mass(columns.back().values);
    };
    add_own("transfer", integrate_transfer(user.space, u));
    const NodalVector physical = integrate_physical(nodal.postprocessor, nodal.lifting, u);
    add_own("physical", physical);
    add_own("numerical", integrate_numerical(user.form, u, physical));

    const auto add_to = [](TermField &sum, const double factor, const TermField &part) {
      sum.values.add(factor, part.values);
      sum.total += factor * part.total;
    };
    std::optional<TermField> forces;
    for (const HostTerm<dim> &term : terms)
      if (term.name)
        {
          columns.push_back(field_of(term, solution));
          if (term.name == "convective" && term.apply)
            add_to(columns.back(), 1, columns[0]);
          for (unsigned int part = 1; part <= 2 && term.name == "viscous"; ++part)
            add_to(columns.back(), -1, columns[part]);
        }
      else if (forces)
        add_to(*forces, 1, field_of(term, solution));
      else
        forces = field_of(term, solution);
    if (forces)
      columns.push_back(std::move(*forces));
    return compute_spectral_budget(
      lattice, time, u, fields.kinetic_energy, nodal.form.viscosity, columns);
  }


  template <int dim>
  const ProfileGrid &
  HostBox<dim>::profile_grid(const std::vector<std::string> &placed_terms, const bool has_pressure)
  {
    if (!grid || grid->terms != placed_terms || grid->has_pressure != has_pressure)
      grid.emplace(lattice, nodal.form.viscosity, nodal.form.stress, placed_terms, has_pressure);
    return *grid;
  }


  template <int dim>
  std::vector<double>
  HostBox<dim>::take_sample(const HostTerms<dim>                   &terms,
                            const std::optional<HostPressure<dim>> &pressure)
  {
    ProfileSample sample = sample_split(nodal.postprocessor, user.nodal);
    sample.losses.merge(fields.compute_losses(terms));
    if (pressure)
      sample.pressure = pressure->evaluate(user.space);

    // A test function of the velocity's own size keeps the round-off small.
    const double speed = fields.kinetic_energy > 0 ? std::sqrt(fields.kinetic_energy) : 1;
    const std::vector<double> uniform(lattice.nodes_per_cell(), speed);
    const bool                has_friction =
      lattice.is_rectilinear &&
      std::any_of(lattice.axes.begin(), lattice.axes.end(), [](const LatticeAxis &axis) {
        return axis.has_two_walls(BoundaryType::dirichlet);
      });
    for (unsigned int d = 0; d < dim && has_friction; ++d)
      if (lattice.axes[d].is_periodic)
        {
          NodalVector along;
          user.space.initialize_vector(along);
          for (const Lattice::Cell &cell : lattice.cells)
            lattice.add(cell, uniform.data(), d, along);
          sample.wall_force[d] = nodal.postprocessor.tested_with(user.nodal, along) / speed;
        }
    return grid->average(user.nodal, sample);
  }


  template <int dim>
  Statistics
  HostBox<dim>::compute_statistics(const BatchMeans &averages, const bool have_walls_moved)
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
    return {
      *grid,
      averages,
      user.nodal,
      [&](const NodalVector &mean) { return nodal.postprocessor.compute(mean).numerical_per_cell; },
      user.form.traits.has_faces() && !have_walls_moved ? std::optional(WallFrame()) :
                                                          std::nullopt};
  }


  template class HostBox<2>;
  template class HostBox<3>;
} // namespace DGDissipation::internal
