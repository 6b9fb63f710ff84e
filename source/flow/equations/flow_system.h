#ifndef dg_dissipation_flow_equations_flow_system_h
#define dg_dissipation_flow_equations_flow_system_h

#include <deal.II/base/function.h>

#include <deal.II/lac/la_parallel_vector.h>

#include <optional>

#include "flow/equations/boundary_data.h"
#include "flow/equations/driving.h"
#include "flow/equations/terms.h"
#include "flow/equations/viscous_split.h"

namespace DGDissipation::internal
{
  /// As rates, or integrated over a step.
  struct EnergyFlow
  {
    /// -(u, du/dt), and the power of the driving terms and the boundary.
    double net_loss = 0, input = 0;

    double
    dissipation() const
    {
      return net_loss + input;
    }
  };

  /// The rates at which a field loses energy.
  struct LossRates
  {
    /// -(u, du/dt), after the projection.
    double total = 0;

    /// The loss of each term. They sum to #total plus #boundary_power if u meets the constraint and
    /// P is orthogonal.
    Terms by_term;

    /// What enters through the boundary, by the terms and by the pressure.
    double boundary_power = 0;

    /// FlowSystem::split_viscous_term(), if the system has found it on the way.
    std::optional<ViscousSplit> split;

    EnergyFlow
    energy_flow() const
    {
      return {total, boundary_power - by_term[Term::force]};
    }
  };

  /**
   * The Navier-Stokes equations after the discretization in space,
   *   du/dt = -P M^-1 (the sum of the terms at u and t),
   * where P is the L2 projection onto the discretely divergence-free fields that do not cross a
   * boundary other than an outflow. An inflow adds a potential flow to those. If that varies in
   * time, du/dt leaves its change to follow_inflow().
   *
   * A system stores fields in a layout of its own, without continuity between cells, so linear
   * combinations are all that others may form. Fields enter and leave as nodal vectors: those of
   * a DoFHandler with FESystem(FE_DGQArbitraryNodes(QGauss<1>(p + 1)), dim), where p is
   * SchemeSettings::velocity_degree(). For Method::hdiv_hdg they hold the components on the unit
   * cell, det(J) J^-1 u. All functions are collective.
   */
  template <int dim>
  class FlowSystem
  {
  public:
    using VectorType = dealii::LinearAlgebra::distributed::Vector<double>;

    explicit FlowSystem(const ActiveTerms &terms, BoundaryData boundary = {})
      : terms(terms)
      , driving(*this)
      , boundary(std::move(boundary))
    {}

    FlowSystem(const FlowSystem &) = delete;

    FlowSystem &
    operator=(const FlowSystem &) = delete;

    virtual ~FlowSystem() = default;

    virtual void
    initialize_vector(VectorType &u) const = 0;

    /**
     * The cell-wise L2 projection of a function, with k + 8 Gauss points per axis. Followed by
     * project(), it gives the L2 projection onto the divergence-free space.
     */
    virtual void
    project_function(VectorType &u, const dealii::Function<dim> &function) const = 0;

    virtual void
    to_nodal(VectorType &nodal, const VectorType &u) const = 0;

    virtual void
    from_nodal(VectorType &u, const VectorType &nodal) const = 0;

    /// The L2 inner product.
    virtual double
    inner_product(const VectorType &u, const VectorType &v) const = 0;

    /**
     * Takes from @p u and @p time what the terms need besides the field that they are applied to,
     * such as U_K of j_h. That holds until the next call.
     */
    virtual void
    update_coefficients(const VectorType &u, double time) = 0;

    /// The part of that which concerns the force and the boundary.
    void
    set_time(const double time)
    {
      driving.update(time);
      if (boundary.update(time))
        take_boundary_values();
    }

    /// The same, and the force that follows @p u.
    void
    set_state(const VectorType &u, const double time)
    {
      set_time(time);
      driving.follow(u, time);
    }

    /**
     * dst = M^-1 (the weighted sum of the terms, applied to u). It is not projected. Returns the
     * same sum of the power that the terms take in through the boundary.
     */
    virtual double
    apply(VectorType &dst, const VectorType &u, const Terms &weights) const = 0;

    /// The same for stiff terms with g = 0.
    virtual void
    apply_linear_part(VectorType &dst, const VectorType &u, const Terms &weights) const
    {
      apply(dst, u, weights);
    }

    /// u = P u. Throws RunError if an iteration does not converge.
    virtual void
    project(VectorType &u) const = 0;

    /// Makes @p u the nearest divergence-free field that crosses the boundary as @p g does.
    virtual void
    project_with_inflow(VectorType &u, const BoundaryValues & /*g*/) const
    {
      project(u);
    }

    /// That projection with the data of the present time.
    void
    constrain(VectorType &u) const
    {
      if (boundary.has_inflow())
        project_with_inflow(u, boundary.values);
      else
        project(u);
    }

    /**
     * Changes the potential flow in @p u to that of this @p time, if the inflow is unsteady.
     * Returns the kinetic energy that this adds.
     */
    double
    follow_inflow(VectorType &u, const double time)
    {
      if (boundary.is_unsteady)
        set_time(time);
      if (!boundary.is_unsteady || !boundary.has_inflow())
        return 0;

      const double before = inner_product(u, u);
      constrain(u);
      return (inner_product(u, u) - before) / 2;
    }

    /**
     * The pressure p whose gradient project() removes from @p force, written into the first
     * component of a nodal vector. Without an outflow its mean is zero.
     */
    virtual void
    compute_pressure(VectorType &nodal, const VectorType &force) const = 0;

    /// Not finite if @p u is not. Expects that update_coefficients() has seen @p u.
    virtual SpectralRadii
    spectral_radii(const VectorType &u) const = 0;

    /**
     * Applies a symmetric positive definite approximation of (1 + factor M^-1 A)^-1, where A has
     * the stiff terms, to the divergence-free field @p u. The result is divergence-free.
     */
    virtual void
    precondition_stiff_terms(VectorType & /*u*/, double /*factor*/) const
    {}

    /// With the gradient lifting, if the system has a faster way to it than the postprocessor.
    virtual std::optional<ViscousSplit>
    split_viscous_term(const VectorType & /*u*/) const
    {
      return std::nullopt;
    }

    /// project(), and then Driving::hold_flow_rate(), whose power it returns.
    double
    project_slope(VectorType &slope) const
    {
      project(slope);
      return driving.hold_flow_rate(slope);
    }

    /// dst = du/dt, with the coefficients updated. Returns EnergyFlow::input.
    double
    evaluate(VectorType &dst, const VectorType &u, const double time)
    {
      update_coefficients(u, time);
      double input = -apply(dst, u, -1 * terms.all);
      input += project_with_work(dst, u);
      return input + driving.hold_flow_rate(dst) + driving.power(u);
    }

    /// The same term by term, which is slower but tells where the energy goes.
    virtual LossRates
    evaluate_with_rates(VectorType &dst, const VectorType &u, const double time)
    {
      update_coefficients(u, time);
      VectorType part;
      initialize_vector(part);
      dst = 0;

      LossRates rates;
      for (const TermDefinition &definition : term_definitions)
        if (terms.all[definition.term] != 0)
          {
            const double power             = apply(part, u, {definition.term});
            rates.by_term[definition.term] = inner_product(u, part) + power;
            rates.boundary_power += power;
            dst -= part;
          }
      rates.boundary_power += project_with_work(dst, u);
      rates.by_term[Term::force] -= driving.hold_flow_rate(dst);
      rates.total = -inner_product(u, dst);
      return rates;
    }

    /**
     * One stage of a Runge-Kutta method in Williamson's form: slope = a slope + du/dt, then
     * u += b slope. Returns the rates of the incoming @p u. An override may fuse the passes.
     */
    virtual EnergyFlow
    perform_stage(
      VectorType &u, VectorType &slope, const double time, const double a, const double b)
    {
      VectorType derivative;
      initialize_vector(derivative);
      const double input = evaluate(derivative, u, time);
      return {advance_stage(u, slope, derivative, a, b), input};
    }

    /// Whether P is an iteration, which perform_stage() then ends at #stage_tolerance.
    virtual bool
    is_iterative() const
    {
      return false;
    }

    /// Removes the divergence that such stages have left in @p u.
    virtual void
    finish_step(VectorType & /*u*/) const
    {}

    const ActiveTerms terms;
    Driving<dim>      driving;
    BoundaryData      boundary;

    /// Relative to du/dt.
    double stage_tolerance = 0;

  protected:
    /// Called when those of #boundary have changed.
    virtual void
    take_boundary_values()
    {}

    /// project(). Returns the work of the pressure on @p u, which is zero without an inflow.
    double
    project_with_work(VectorType &slope, const VectorType &u) const
    {
      const double before = boundary.has_inflow() ? inner_product(u, slope) : 0;
      project(slope);
      return boundary.has_inflow() ? inner_product(u, slope) - before : 0;
    }


    /// The rest of perform_stage(), given du/dt. Returns -(u, du/dt).
    double
    advance_stage(VectorType       &u,
                  VectorType       &slope,
                  const VectorType &derivative,
                  const double      a,
                  const double      b) const
    {
      const double dissipation = -inner_product(u, derivative);
      slope.sadd(a, 1, derivative);
      u.add(b, slope);
      return dissipation;
    }
  };
} // namespace DGDissipation::internal

#endif
