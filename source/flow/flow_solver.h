#ifndef dg_dissipation_flow_flow_solver_h
#define dg_dissipation_flow_flow_solver_h

#include <deal.II/base/function.h>
#include <deal.II/base/mpi.h>

#include <memory>
#include <string>
#include <vector>

#include "budget/spectral_budget.h"
#include "budget/statistics.h"
#include "flow/flow_budget.h"
#include "flow/flow_settings.h"
#include "flow/flow_state.h"
#include "flow/measurements.h"

namespace DGDissipation::internal
{
  template <int dim>
  struct FlowFields;

  /**
   * Solves the incompressible Navier-Stokes equations and keeps their energy budget. Functions are
   * collective, and throw InputError or RunError on all ranks.
   */
  template <int dim>
  class FlowSolver
  {
  public:
    FlowSolver(const FlowSettings &settings, MPI_Comm communicator);

    ~FlowSolver();

    /**
     * The bytes that all ranks need together, beyond start-up. Allocates nothing. Throws InputError
     * if no memory would do, since deal.II cannot number the unknowns.
     */
    static double
    estimate_memory(const FlowSettings &settings, unsigned int n_ranks);

    /// What a user should know about the settings, such as a penalty below the threshold.
    std::vector<std::string>
    warnings() const;

    /// Throws InputError if the velocities of the boundary go wrong before this time.
    void
    check_boundaries(double end_time) const;

    /// The number of velocity unknowns.
    std::uint64_t
    n_unknowns() const;

    /**
     * Starts at time zero from the divergence-free part of @p velocity, and returns the norm of
     * what the projection removed, relative to the norm of the field.
     */
    double
    set_initial_velocity(const dealii::Function<dim> &velocity);

    /// Starts at time zero from the velocity of @p state. Expects the cells that get_state() lists.
    double
    set_initial_state(const FlowState &state);

    /**
     * Gives the field at time zero this mean along x, if a flow rate is held whose value the
     * settings leave open.
     */
    void
    set_initial_flow_rate(double bulk_velocity);

    /// The mean over the domain.
    std::array<double, 3>
    mean_velocity() const;

    struct StepLimit
    {
      double step;

      /// Whether explicit stiff terms limit it more than convection does.
      bool is_stiff;
    };

    /**
     * The largest step that is stable for the present velocity. Where no wall holds it back, that
     * includes the mean flow which a steady force adds within @p span.
     */
    StepLimit
    step_limit(double span = 0);

    /// Takes the first of the steps that lead to @p time. The last one lands on it exactly.
    void
    step_towards(double time);

    const FlowHistory &
    history() const;

    /// Per unit volume.
    double
    kinetic_energy() const;

    FlowBudget
    compute_budget();

    Measurements
    measure();

    /// The fields for pictures and spectra. They refer to the mesh of this object.
    std::unique_ptr<FlowFields<dim>>
    compute_fields();

    /// These four need a box. See Diagnostics.
    SpectralBudget
    compute_shells(double shell_width);

    const ProfileGrid &
    profile_grid();

    std::vector<double>
    take_sample();

    Statistics
    compute_statistics(const BatchMeans &averages);

    /// Its values are a buffer of this object, which the next call that computes anything reuses.
    FlowState
    get_state();

    /// Expects the cells that get_state() lists.
    void
    set_state(const FlowState &state);

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace DGDissipation::internal

#endif
