#include "flow/flow_solver.h"

#include <cmath>
#include <sstream>
#include <utility>

#include "base/errors.h"
#include "base/index_range.h"
#include "budget/budget_columns.h"
#include "flow/box/box_system.h"
#include "flow/diagnostics.h"
#include "flow/equations/discretization.h"
#include "flow/gauges.h"
#include "flow/general/general_system.h"
#include "flow/mapped/mapped_system.h"
#include "flow/nodal_fields.h"
#include "flow/time/energy_bound.h"
#include "flow/time/imex_runge_kutta.h"
#include "flow/time/low_storage_runge_kutta.h"
#include "flow/time/step_control.h"
#include "grid/mesh_size.h"

namespace DGDissipation::internal
{
  template <int dim>
  struct FlowSolver<dim>::Implementation
  {
    Implementation(const FlowSettings &settings, const MPI_Comm communicator)
      : settings(settings)
      , mesh(settings.mesh, settings.scheme.velocity_degree(), communicator)
      , discretization(checked(mesh), settings.scheme, needs_general_system(settings))
      , gauges(discretization, this->settings)
      , system(make_system())
      , energy_bound(*system)
      , diagnostics(discretization, *system, settings.lifting)
    {
      system->driving.set_force(settings.force);
      system->driving.set_power(settings.forcing_power * volume);
      system->set_time(0);
      system->initialize_vector(u);
      discretization.initialize_vector(nodal);
    }

    const Mesh<dim> &
    checked(const Mesh<dim> &built) const
    {
      try
        {
          if (settings.scheme.holds_flow_rate)
            check_held_direction(settings.held_direction(), built.periods, settings.mesh);
        }
      catch (const InputError &error)
        {
          throw InputError(std::string("Flow/Hold flow rate: ") + error.what());
        }
      if (settings.scheme.method == Method::hdiv_hdg && settings.mesh.local_refinements > 0 &&
          built.triangulation.has_hanging_nodes())
        throw InputError("The method hdiv-hdg needs a conforming mesh, and the local refinement "
                         "leaves hanging nodes. Refine all cells, or use the method dg.");
      return built;
    }

    std::unique_ptr<FlowSystem<dim>>
    make_system() const
    {
      if (needs_general_system(settings))
        return make_general_system(discretization);
      if (settings.mesh.is_box())
        return make_box_system(mesh, dofs, settings.scheme);
      return make_mapped_system(discretization);
    }

    /// Built on first use, so that its vectors and the initial field never exist together.
    TimeStepper<dim> &
    stepper()
    {
      if (!time_stepper && settings.time.integrator == TimeIntegrator::imex)
        time_stepper = std::make_unique<ImexRungeKutta<dim>>(*system);
      else if (!time_stepper)
        time_stepper = std::make_unique<LowStorageRungeKutta<dim>>(*system);
      return *time_stepper;
    }

    /// The first of the steps that cross @p span.
    TakenStep
    take_step(const double span)
    {
      const auto first_rates = std::exchange(rates, std::nullopt);
      if (const auto &fixed_step = settings.time.time_step)
        {
          const double     step = span / count_steps(span, *fixed_step);
          const EnergyFlow flow = stepper().step(u, history.time, step, first_rates).energy;
          return {step, flow, system->inner_product(u, u) / 2};
        }
      if (!control)
        control.emplace(
          *system, stepper(), GivenSignals(settings.force, mesh), settings.time.tolerance, volume);
      return control->advance(u, energy, history, span, first_rates);
    }

    /// The mean of a . b over the domain.
    double
    mean_product(const NodalVector &a, const NodalVector &b) const
    {
      return system->inner_product(a, b) / volume;
    }

    /// After #u has been set from outside.
    void
    start_from(const FlowHistory &past)
    {
      history = past;
      system->set_time(history.time);
      rates.reset();
      energy = system->inner_product(u, u) / 2;
      if (settings.scheme.holds_flow_rate)
        system->driving.take_flow_rate(u, settings.held_direction(), std::nullopt);
      energy_bound.reset(u, std::sqrt(2 * volume * history.initial_energy));
    }

    /// The settings override @p bulk_speed.
    void
    start_at_zero(std::optional<double> bulk_speed = std::nullopt)
    {
      if (const auto &bulk = settings.bulk_velocity)
        bulk_speed = std::hypot((*bulk)[0], (*bulk)[1], (*bulk)[2]);
      if (settings.scheme.holds_flow_rate && bulk_speed)
        system->driving.take_flow_rate(u, settings.held_direction(), *bulk_speed * volume);

      FlowHistory start;
      start.initial_energy = mean_product(u, u) / 2;
      start_from(start);
    }

    /// Starts from the projection of a field, which it overwrites. Returns how far that is,
    /// relative to the field.
    double
    start_near(NodalVector &given)
    {
      u = given;
      system->set_time(0);
      system->constrain(u);
      start_at_zero();

      const double before   = mean_product(given, given);
      const auto   distance = [&](NodalVector &field, const NodalVector &other) {
        field -= other;
        return before == 0 ? 0 : std::sqrt(mean_product(field, field) / before);
      };
      if (!system->boundary.has_inflow())
        return distance(given, u);

      // The field may or may not have the potential flow of the inflow in it.
      NodalVector without_inflow(given);
      system->project(without_inflow);
      const double removed = distance(without_inflow, given);
      return std::min(removed, distance(given, u));
    }

    void
    read_nodal(const FlowState &state)
    {
      AssertThrow(state.values.size() == nodal.locally_owned_size(),
                  dealii::ExcDimensionMismatch(state.values.size(), nodal.locally_owned_size()));
      if (state.values.data() != nodal.begin())
        std::copy(state.values.begin(), state.values.end(), nodal.begin());
    }

    /// Of #u. @p known is the system's own split, if it has been found already.
    ViscousSplit
    split_viscous_term(const std::optional<ViscousSplit> &known = std::nullopt)
    {
      if (settings.lifting == LiftingSpace::gradient)
        if (auto split = known ? known : system->split_viscous_term(u))
          return std::move(*split);
      system->to_nodal(nodal, u);
      const FullSplit split = diagnostics.split(nodal);
      return {split.physical,
              split.numerical,
              split.physical_broken,
              split.curl_squared,
              split.divergence_squared,
              in_nodal_order(dofs, split.physical_per_cell),
              in_nodal_order(dofs, split.numerical_per_cell)};
    }

    /// The part of du/dt by which an unsteady inflow changes its potential flow, if there is one.
    std::optional<NodalVector>
    inflow_acceleration() const
    {
      if (!system->boundary.is_unsteady)
        return std::nullopt;
      NodalVector acceleration;
      system->initialize_vector(acceleration);
      system->project_with_inflow(
        acceleration, system->boundary.rates(history.time, settings.time.difference_step));
      return acceleration;
    }

    /// A field whose divergence-free part is that of du/dt, and whose rest is the gradient of the
    /// pressure.
    NodalVector
    force_on_fluid() const
    {
      NodalVector force;
      system->initialize_vector(force);
      system->update_coefficients(u, history.time);
      system->apply(force, u, -1 * system->terms.all);
      system->driving.add_held_force(force);
      if (const auto acceleration = inflow_acceleration())
        force -= *acceleration;
      return force;
    }

    [[noreturn]] void
    report_blow_up() const
    {
      std::ostringstream message;
      message << "The solution blew up at t = " << history.time << ".";
      if (settings.time.time_step)
        message << " The time step may be too large: try a smaller one, or auto.";
      if (settings.scheme.penalty_factor < 1)
        message << " With a penalty factor below 1 the viscous term can produce energy.";
      throw RunError(message.str());
    }

    const FlowSettings             settings;
    const Mesh<dim>                mesh;
    const Discretization<dim>      discretization;
    const dealii::DoFHandler<dim> &dofs = discretization.dofs();

    const Gauges<dim>                      gauges;
    const std::unique_ptr<FlowSystem<dim>> system;
    std::unique_ptr<TimeStepper<dim>>      time_stepper;
    std::optional<StepControl<dim>>        control;
    EnergyBound<dim>                       energy_bound;
    Diagnostics<dim>                       diagnostics;

    const double volume = mesh.volume;
    FlowHistory  history;

    /// The velocity in the layout of the system, and a buffer for it in the nodal space.
    NodalVector u, nodal;

    /// The kinetic energy of #u, and its rates as long as the stepper holds the first stage from
    /// it.
    double                    energy = 0;
    std::optional<EnergyFlow> rates;
  };


  template <int dim>
  FlowSolver<dim>::FlowSolver(const FlowSettings &settings, const MPI_Comm communicator)
  {
    check_settings(settings);
    implementation = std::make_unique<Implementation>(settings, communicator);
  }


  template <int dim>
  FlowSolver<dim>::~FlowSolver() = default;


  template <int dim>
  std::vector<std::string>
  FlowSolver<dim>::warnings() const
  {
    return penalty_warnings(implementation->settings, implementation->diagnostics.shape_factor());
  }


  template <int dim>
  double
  FlowSolver<dim>::estimate_memory(const FlowSettings &settings, const unsigned int n_ranks)
  {
    const double n_cells = estimate_n_cells<dim>(settings.mesh);

    // With local refinement the count is too high, and the space checks the true one.
    if (settings.mesh.local_refinements == 0)
      check_index_range(n_cells * dim * std::pow(settings.scheme.velocity_degree() + 1, dim),
                        n_ranks);
    return estimate_solver_memory(settings, dim, n_cells, n_ranks);
  }


  template <int dim>
  void
  FlowSolver<dim>::check_boundaries(const double end_time) const
  {
    implementation->system->boundary.check_until(end_time);
  }

  template <int dim>
  std::uint64_t
  FlowSolver<dim>::n_unknowns() const
  {
    const Implementation &self = *implementation;
    return self.mesh.triangulation.n_global_active_cells() * dim *
           dealii::Utilities::fixed_power<dim>(self.settings.scheme.degree + 1);
  }


  template <int dim>
  double
  FlowSolver<dim>::set_initial_velocity(const dealii::Function<dim> &velocity)
  {
    Implementation &self = *implementation;
    NodalVector     given;
    self.system->initialize_vector(given);
    self.system->project_function(given, velocity);
    if (!std::isfinite(self.mean_product(given, given)))
      throw InputError("The initial velocity is not finite everywhere.");

    return self.start_near(given);
  }


  template <int dim>
  double
  FlowSolver<dim>::set_initial_state(const FlowState &state)
  {
    Implementation &self = *implementation;
    self.read_nodal(state);
    NodalVector given(self.u);
    self.system->from_nodal(given, self.nodal);
    return self.start_near(given);
  }


  template <int dim>
  void
  FlowSolver<dim>::set_initial_flow_rate(const double bulk_velocity)
  {
    implementation->start_at_zero(bulk_velocity);
  }


  template <int dim>
  std::array<double, 3>
  FlowSolver<dim>::mean_velocity() const
  {
    return implementation->system->driving.mean_velocity(implementation->u, implementation->volume);
  }


  template <int dim>
  typename FlowSolver<dim>::StepLimit
  FlowSolver<dim>::step_limit(const double span)
  {
    Implementation &self = *implementation;
    self.system->update_coefficients(self.u, self.history.time);
    SpectralRadii radii = self.system->spectral_radii(self.u);

    const Driving<dim> &driving = self.system->driving;
    const auto         &walls   = self.mesh.boundaries;
    if (span > 0 && driving.force() != nullptr && !self.settings.force.varies_in_time &&
        !self.settings.scheme.holds_flow_rate && !self.settings.mesh.mapping &&
        std::all_of(walls.begin(), walls.end(), [](const auto &wall) {
          return wall.second.kind == BoundaryKind::free_slip;
        }))
      {
        NodalVector later = self.u;
        const auto  mean  = driving.mean_velocity(*driving.force(), self.volume);
        for (unsigned int d = 0; d < dim; ++d)
          if (self.mesh.repeats_along(d))
            later.add(span * mean[d], driving.unit_field(d));
        radii.convective = self.system->spectral_radii(later).convective;
      }
    return {self.stepper().stable_step(radii),
            self.settings.time.integrator != TimeIntegrator::imex &&
              radii.stiff > radii.convective};
  }


  template <int dim>
  void
  FlowSolver<dim>::step_towards(const double time)
  {
    Implementation &self    = *implementation;
    FlowHistory    &history = self.history;
    Assert(time > history.time, dealii::ExcMessage("The target must lie ahead."));

    const double    start = history.time, span = time - start;
    const TakenStep taken = self.take_step(span);
    if (!(time + taken.length > time))
      throw RunError("The time step is too small to advance the time. Check the size of the "
                     "velocity, the viscosity and the penalties.");

    self.energy = taken.energy;
    history.dissipated_energy += taken.flow.net_loss / self.volume;
    history.input_energy += taken.flow.input / self.volume;
    history.time = taken.length == span ? time : start + taken.length;
    history.n_stages += self.stepper().n_stages();
    ++history.n_steps;

    if (!self.energy_bound.holds_after_step(
          self.u, self.energy, taken.flow.input, self.stepper(), start, taken.length))
      self.report_blow_up();
    self.system->set_time(history.time);
  }


  template <int dim>
  const FlowHistory &
  FlowSolver<dim>::history() const
  {
    return implementation->history;
  }


  template <int dim>
  double
  FlowSolver<dim>::kinetic_energy() const
  {
    return implementation->energy / implementation->volume;
  }


  template <int dim>
  FlowBudget
  FlowSolver<dim>::compute_budget()
  {
    Implementation &self = *implementation;

    FlowBudget budget;
    budget.time               = self.history.time;
    budget.kinetic_energy     = kinetic_energy();
    budget.time_stepping_loss = self.history.time_stepping_loss(budget.kinetic_energy);

    const LossRates rates     = self.stepper().look_ahead(self.u, budget.time);
    self.rates                = rates.energy_flow();
    const auto   acceleration = self.inflow_acceleration();
    const double gain         = acceleration ? self.mean_product(self.u, *acceleration) : 0;
    budget.dissipation_rate   = rates.total / self.volume - gain;
    budget.boundary_power     = rates.boundary_power / self.volume + gain;

    for (const TermDefinition &definition : term_definitions)
      {
        const double loss = rates.by_term[definition.term] / self.volume;
        entry_of(budget, definition.column) =
          definition.kind == TermKind::driving ? 0 - loss : loss;
      }
    put_split(budget, self.split_viscous_term(rates.split), self.volume);
    close_budget(budget);
    return budget;
  }


  template <int dim>
  Measurements
  FlowSolver<dim>::measure()
  {
    Implementation &self = *implementation;
    Measurements    result;
    if (!self.gauges.empty())
      {
        NodalVector force = self.force_on_fluid();
        self.system->to_nodal(self.nodal, self.u);
        result = self.gauges.read(
          *self.system, self.diagnostics, self.nodal, std::move(force), self.history.time);
      }
    result.bulk_velocity = mean_velocity();
    return result;
  }


  template <int dim>
  std::unique_ptr<FlowFields<dim>>
  FlowSolver<dim>::compute_fields()
  {
    Implementation &self = *implementation;

    auto fields         = std::make_unique<FlowFields<dim>>();
    fields->mesh        = &self.mesh;
    fields->dof_handler = &self.dofs;

    const ViscousSplit split = self.split_viscous_term();
    self.system->to_nodal(self.nodal, self.u);
    fields->velocity              = self.nodal;
    fields->physical_dissipation  = by_active_index(self.dofs, split.physical_by_cell);
    fields->numerical_dissipation = by_active_index(self.dofs, split.numerical_by_cell);
    fields->other_dissipation = self.diagnostics.compute_cell_losses(self.nodal, self.history.time);
    convert_to_physical(*fields, self.settings.scheme.method);

    self.discretization.initialize_vector(fields->pressure);
    self.system->compute_pressure(fields->pressure, self.force_on_fluid());
    return fields;
  }


  template <int dim>
  SpectralBudget
  FlowSolver<dim>::compute_shells(const double shell_width)
  {
    Implementation &self = *implementation;
    self.system->to_nodal(self.nodal, self.u);
    return self.diagnostics.compute_shells(self.u, self.nodal, self.history.time, shell_width);
  }


  template <int dim>
  const ProfileGrid &
  FlowSolver<dim>::profile_grid()
  {
    return implementation->diagnostics.profile_grid();
  }


  template <int dim>
  std::vector<double>
  FlowSolver<dim>::take_sample()
  {
    Implementation &self = *implementation;
    NodalVector     pressure;
    if (profile_grid().has_pressure)
      {
        self.discretization.initialize_vector(pressure);
        self.system->compute_pressure(pressure, self.force_on_fluid());
      }
    self.system->to_nodal(self.nodal, self.u);
    return self.diagnostics.take_sample(self.u, self.nodal, std::move(pressure), self.history.time);
  }


  template <int dim>
  Statistics
  FlowSolver<dim>::compute_statistics(const BatchMeans &averages)
  {
    return implementation->diagnostics.compute_statistics(averages);
  }


  template <int dim>
  FlowState
  FlowSolver<dim>::get_state()
  {
    Implementation &self = *implementation;
    self.system->to_nodal(self.nodal, self.u);

    FlowState state = view_as_state(self.mesh, self.dofs, self.nodal);
    state.history   = self.history;
    return state;
  }


  template <int dim>
  void
  FlowSolver<dim>::set_state(const FlowState &state)
  {
    Implementation &self = *implementation;
    self.read_nodal(state);
    self.system->from_nodal(self.u, self.nodal);
    self.start_from(state.history);
  }


  template class FlowSolver<2>;
  template class FlowSolver<3>;
} // namespace DGDissipation::internal
