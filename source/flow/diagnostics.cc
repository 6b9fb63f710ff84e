#include "flow/diagnostics.h"

#include "budget/own_terms.h"
#include "flow/general/general_system.h"
#include "terms/loops.h"

namespace DGDissipation::internal
{
  template <int dim>
  Diagnostics<dim>::Diagnostics(const Discretization<dim> &discretization,
                                FlowSystem<dim>           &system,
                                const LiftingSpace         lifting)
    : discretization(discretization)
    , system(system)
    , lifting(lifting)
  {
    if (lifting != LiftingSpace::gradient)
      postprocessor();
  }


  template <int dim>
  const NodalPostprocessor<dim> &
  Diagnostics<dim>::postprocessor()
  {
    if (!splitter)
      splitter.emplace(discretization.form(), lifting);
    return *splitter;
  }


  template <int dim>
  const Lattice &
  Diagnostics<dim>::lattice()
  {
    if (!box)
      box.emplace(*discretization.mesh.mapping,
                  discretization.dofs(),
                  discretization.local_space,
                  discretization.viscous_form().boundaries,
                  "This output");
    return *box;
  }


  template <int dim>
  FullSplit
  Diagnostics<dim>::split(const NodalVector &nodal)
  {
    return postprocessor().compute(discretization.space().copy_of(nodal));
  }


  template <int dim>
  std::map<std::string, dealii::Vector<double>>
  Diagnostics<dim>::compute_cell_losses(const NodalVector &nodal, const double time)
  {
    std::map<std::string, dealii::Vector<double>> losses;
    for (const TermDefinition &definition : term_definitions)
      if (definition.is_other_loss() && takes_energy(definition.term))
        {
          std::unique_ptr<GeneralTerm> &term = integrals[definition.term];
          if (!term)
            term = make_general_term(definition.term, discretization);
          const NodalVector velocity = discretization.space().copy_of(nodal);
          term->update_coefficients(velocity, time);
          losses[definition.column] = losses_by_cell(discretization.space(), velocity, *term);
        }
    return losses;
  }


  template <int dim>
  SpectralBudget
  Diagnostics<dim>::compute_shells(const NodalVector &u,
                                   const NodalVector &nodal,
                                   const double       time,
                                   const double       shell_width)
  {
    const double           volume = discretization.mesh.volume;
    std::vector<TermField> fields;
    const auto             add = [&](const std::string &name, NodalVector field) {
      system.project(field);
      fields.push_back({name, nodal, system.inner_product(u, field) / volume});
      system.to_nodal(fields.back().values, field);
    };

    NodalVector transfer(u), physical(u), part(u);
    {
      const NodalVector velocity = discretization.space().copy_of(nodal);
      const auto        set      = [&](NodalVector &field, NodalVector integrated) {
        lattice().divide_by_mass(integrated);
        system.from_nodal(field, integrated);
      };
      set(transfer, integrate_transfer(discretization.space(), velocity));
      set(physical, integrate_physical(postprocessor(), lifting, velocity));
    }
    add("transfer", transfer);
    add("physical", physical);
    system.update_coefficients(u, time);
    system.apply(part, u, {Term::viscous});
    add("numerical", part -= physical);

    for (const TermDefinition &definition : term_definitions)
      if (definition.is_other_loss() && takes_energy(definition.term))
        {
          system.apply(part, u, {definition.term});
          add(definition.column, definition.term == Term::convective ? part += transfer : part);
        }
      else if (definition.is_other_loss())
        fields.push_back({definition.column, {}});

    return compute_spectral_budget(lattice(),
                                   time,
                                   nodal,
                                   system.inner_product(u, u) / (2 * volume),
                                   discretization.scheme.viscosity,
                                   fields,
                                   shell_width);
  }


  template <int dim>
  const ProfileGrid &
  Diagnostics<dim>::profile_grid()
  {
    if (!grid)
      {
        std::vector<std::string> names(term_definitions.size());
        for (const TermDefinition &definition : term_definitions)
          if (definition.is_other_loss())
            names[static_cast<std::size_t>(definition.term)] = definition.column;
        grid.emplace(lattice(), discretization.scheme.viscosity, Stress::gradient, names);
      }
    return *grid;
  }


  template <int dim>
  std::array<double, 3>
  Diagnostics<dim>::compute_wall_force(const NodalVector &u, const double time)
  {
    NodalVector friction;
    system.initialize_vector(friction);
    system.update_coefficients(u, time);
    system.apply(friction, u, system.terms.stiff);

    std::array<double, 3> force{};
    for (unsigned int d = 0; d < dim; ++d)
      if (discretization.mesh.settings.axis(d).is_periodic())
        {
          if (unit_fields.count(d) == 0)
            unit_fields[d] = system.driving.unit_field(d);
          force[d] = system.inner_product(unit_fields[d], friction);
        }
    return force;
  }


  template <int dim>
  std::vector<double>
  Diagnostics<dim>::take_sample(const NodalVector &u, const NodalVector &nodal, const double time)
  {
    ProfileSample sample = sample_split(postprocessor(), discretization.space().copy_of(nodal));
    sample.losses.merge(compute_cell_losses(nodal, time));
    sample.wall_force = compute_wall_force(u, time);
    return profile_grid().average(nodal, sample);
  }


  template <int dim>
  Statistics
  Diagnostics<dim>::compute_statistics(const BatchMeans &averages)
  {
    NodalVector buffer;
    discretization.initialize_vector(buffer);
    return {profile_grid(), averages, buffer, [&](const NodalVector &mean) {
              return split(mean).numerical_per_cell;
            }};
  }


  template class Diagnostics<2>;
  template class Diagnostics<3>;
} // namespace DGDissipation::internal
