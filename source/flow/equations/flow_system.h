#ifndef dg_dissipation_flow_equations_flow_system_h
#define dg_dissipation_flow_equations_flow_system_h

#include <deal.II/base/function.h>

#include <deal.II/lac/la_parallel_vector.h>

#include <optional>

#include "flow/equations/driving.h"
#include "flow/equations/terms.h"
#include "flow/equations/viscous_split.h"

namespace DGDissipation::internal
{
  /// As rates, or integrated over a step.
  struct EnergyFlow
  {
    /// -(u, du/dt), and the power of the driving terms.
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

    /// Each term, tested with u. They sum to #total if u is divergence-free and P is orthogonal.
    Terms by_term;

    /// FlowSystem::split_viscous_term(), if the system has found it on the way.
    std::optional<ViscousSplit> split;

    EnergyFlow
    energy_flow() const
    {
      return {total, -by_term[Term::force]};
    }
  };

  /**
   * The Navier-Stokes equations after the discretization in space,
   *   du/dt = -P M^-1 (the sum of the terms at u and t),
   * where P is the L2 projection onto the discretely divergence-free space.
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

    explicit FlowSystem(const ActiveTerms &terms)
      : terms(terms)
      , driving(*this)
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

    /// dst = M^-1 (the weighted sum of the terms, applied to u). It is not projected.
    virtual void
    apply(VectorType &dst, const VectorType &u, const Terms &weights) const = 0;

    /// u = P u. Throws RunError if an iteration does not converge.
    virtual void
    project(VectorType &u) const = 0;

    /**
     * The pressure p with zero mean whose gradient project() removes from @p force, written into
     * the first component of a nodal vector.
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

    /// dst = du/dt, with the coefficients updated. Returns the power of the driving terms.
    double
    evaluate(VectorType &dst, const VectorType &u, const double time)
    {
      update_coefficients(u, time);
      apply(dst, u, -1 * terms.all);
      return project_slope(dst) + driving.power(u);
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
            apply(part, u, {definition.term});
            rates.by_term[definition.term] = inner_product(u, part);
            dst -= part;
          }
      rates.by_term[Term::force] -= project_slope(dst);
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

    /// Relative to du/dt.
    double stage_tolerance = 0;

  protected:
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
