#include "flow/diagnostics.h"

#include "base/errors.h"
#include "budget/own_terms.h"
#include "flow/general/general_system.h"
#include "terms/loops.h"
#include "viscous/trace_constants.h"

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
  double
  Diagnostics<dim>::shape_factor() const
  {
    if (lifting == LiftingSpace::gradient)
      return 1;

    const BrokenSpace<dim> &space   = discretization.space();
    const FaceCoefficients  lengths = compute_inverse_lengths(space);
    const NodalVector       have    = compute_shape_factors(space, lengths, LiftingSpace::gradient);
    const NodalVector       need    = compute_shape_factors(space, lengths, lifting);

    double factor = 1;
    for (unsigned int i = 0; i < have.locally_owned_size(); ++i)
      factor = std::max(factor, need.local_element(i) / have.local_element(i));
    return dealii::Utilities::MPI::max(factor, space.communicator());
  }


  template <int dim>
  FullSplit
  Diagnostics<dim>::split(const NodalVector &nodal)
  {
    discretization.take_boundary_values(system.boundary);
    return postprocessor().compute(discretization.space().copy_of(nodal));
  }


  template <int dim>
  const GeneralTerm &
  Diagnostics<dim>::general_term(const Term term, const NodalVector &velocity, const double time)
  {
    system.set_time(time);
    discretization.take_boundary_values(system.boundary);

    std::unique_ptr<GeneralTerm> &integral = integrals[term];
    if (!integral)
      integral = make_general_term(term, discretization);
    integral->update_coefficients(velocity, time);
    return *integral;
  }

  template <int dim>
  std::map<dealii::types::boundary_id, std::array<double, 3>>
  Diagnostics<dim>::compute_friction(const NodalVector &nodal, const double time)
  {
    const NodalVector velocity = discretization.space().copy_of(nodal);
    NodalVector       integrated(velocity);
    BoundaryExchange  exchange;
    for (const TermDefinition &definition : term_definitions)
      if (system.terms.stiff[definition.term] != 0)
        general_term(definition.term, velocity, time).apply_add(integrated, velocity, 1, &exchange);

    for (const auto &[id, boundary] : discretization.mesh.boundaries)
      for (double &component : exchange.forces[id])
        component = dealii::Utilities::MPI::sum(component, discretization.communicator());
    return exchange.forces;
  }

  template <int dim>
  std::map<std::string, dealii::Vector<double>>
  Diagnostics<dim>::compute_cell_losses(const NodalVector &nodal, const double time)
  {
    std::map<std::string, dealii::Vector<double>> losses;
    for (const TermDefinition &definition : term_definitions)
      if (definition.is_other_loss() && takes_energy(definition.term))
        {
          const NodalVector velocity = discretization.space().copy_of(nodal);
          losses[definition.column]  = losses_by_cell(
            discretization.space(), velocity, general_term(definition.term, velocity, time));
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

    // Stored tables of runs with other forces lack this column.
    if (system.driving.has_power())
      add("power_input", *system.driving.force());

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

        // Between the walls of a channel or a duct it says little, and stored samples lack it.
        const Mesh<dim> &mesh = discretization.mesh;
        const auto n_closed = std::count(mesh.periodic.begin(), mesh.periodic.begin() + dim, false);
        const bool has_pressure = mesh.settings.is_mapped() || n_closed == dim ||
                                  (n_closed > 1 && mesh.settings.can_be_crossed());
        grid.emplace(
          lattice(), discretization.scheme.viscosity, Stress::gradient, names, has_pressure);
        for (const auto &[id, boundary] : mesh.boundaries)
          check_uniform(boundary);
      }
    return *grid;
  }


  template <int dim>
  void
  Diagnostics<dim>::check_uniform(const Boundary &boundary) const
  {
    if (boundary.velocity.components.empty() || !boundary.velocity.varies_in_space)
      return;
    NodalVector g, nodal;
    system.initialize_vector(g);
    discretization.initialize_vector(nodal);
    system.project_function(g, FieldAtTime<dim>(boundary.velocity, 0));
    system.to_nodal(nodal, g);

    const std::vector<double> means  = grid->average(nodal, {});
    double                    square = 0, square_of_mean = 0;
    for (unsigned int i = 0; i < dim; ++i)
      for (std::size_t q = 0; q < grid->points.size(); ++q)
        {
          square += grid->points[q].weight * means[grid->offset(Profile::products + i) + q];
          square_of_mean +=
            grid->points[q].weight * std::pow(means[grid->offset(Profile::velocity + i) + q], 2);
        }

    // The cells of a ring only come close to its arcs.
    if (square - square_of_mean > (box->is_mapped ? 1e-4 : 1e-12) * square)
      throw InputError("The velocity of the boundary " + quote(boundary.name) +
                       " varies along an axis over which the statistics average. The split of the "
                       "mean flow is not supported then.");
  }


  template <int dim>
  std::optional<WallFrame>
  Diagnostics<dim>::wall_frame()
  {
    std::vector<std::array<double, 3>> velocities;
    for (const auto &[id, boundary] : discretization.mesh.boundaries)
      if (boundary.kind == BoundaryKind::no_slip || boundary.kind == BoundaryKind::velocity)
        {
          const GivenField &g = boundary.velocity;
          if (g.is_unsteady() || (g.varies_in_space && !g.components.empty()))
            return std::nullopt;
          std::array<double, 3> &velocity = velocities.emplace_back();
          for (std::size_t d = 0; d < g.components.size(); ++d)
            velocity[d] = g.components[d]({}, 0);
        }

    if (velocities.empty())
      return WallFrame();
    const bool differ =
      std::adjacent_find(velocities.begin(), velocities.end(), std::not_equal_to<>()) !=
      velocities.end();
    if (system.boundary.has_inflow() || (differ && profile_grid().kept_axes.size() > 1))
      return std::nullopt;
    return WallFrame{velocities[0], differ};
  }

  template <int dim>
  std::array<double, 3>
  Diagnostics<dim>::compute_wall_force(const NodalVector &u,
                                       const NodalVector &nodal,
                                       const double       time)
  {
    std::array<double, 3> force{};
    if (wall_frame().value_or(WallFrame()).is_lower_wall_only)
      {
        const auto on_lower_wall = compute_friction(nodal, time).begin()->second;
        for (unsigned int d = 0; d < dim; ++d)
          force[d] = discretization.mesh.repeats_along(d) ? 2 * on_lower_wall[d] : 0;
        return force;
      }


    NodalVector friction;
    system.initialize_vector(friction);
    system.update_coefficients(u, time);
    system.apply(friction, u, system.terms.stiff);
    for (unsigned int d = 0; d < dim; ++d)
      if (discretization.mesh.repeats_along(d))
        force[d] = system.inner_product(system.driving.unit_field(d), friction);
    return force;
  }


  template <int dim>
  std::vector<double>
  Diagnostics<dim>::take_sample(const NodalVector &u,
                                const NodalVector &nodal,
                                const NodalVector &pressure,
                                const double       time)
  {
    discretization.take_boundary_values(system.boundary);
    ProfileSample sample = sample_split(postprocessor(), discretization.space().copy_of(nodal));
    sample.losses.merge(compute_cell_losses(nodal, time));
    sample.pressure = pressure;
    if (lattice().is_rectilinear)
      sample.wall_force = compute_wall_force(u, nodal, time);
    return profile_grid().average(nodal, sample);
  }


  template <int dim>
  Statistics
  Diagnostics<dim>::compute_statistics(const BatchMeans &averages)
  {
    NodalVector buffer;
    discretization.initialize_vector(buffer);
    return {profile_grid(),
            averages,
            buffer,
            [&](const NodalVector &mean) { return split(mean).numerical_per_cell; },
            wall_frame()};
  }


  template class Diagnostics<2>;
  template class Diagnostics<3>;
} // namespace DGDissipation::internal
