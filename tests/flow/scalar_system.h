#ifndef dg_dissipation_tests_flow_scalar_system_h
#define dg_dissipation_tests_flow_scalar_system_h

#include <functional>
#include <utility>

#include "flow/equations/flow_system.h"

namespace DGDissipation::internal
{
  /// du/dt = force(t) - viscosity u - damping(t) u for one number u. The force takes the place of
  /// convection.
  class ScalarSystem final : public FlowSystem<2>
  {
  public:
    using OfTime = std::function<double(double)>;

    ScalarSystem(
      OfTime force, const double viscosity, OfTime damping = [](double) { return 0.; })
      : FlowSystem<2>(three_kinds())
      , force(std::move(force))
      , damping(std::move(damping))
      , viscosity(viscosity)
    {}

    void
    initialize_vector(VectorType &u) const override
    {
      u.reinit(1);
    }

    void
    project_function(VectorType &u, const dealii::Function<2> &function) const override
    {
      u[0] = function.value({});
    }

    void
    to_nodal(VectorType &nodal, const VectorType &u) const override
    {
      nodal = u;
    }

    void
    from_nodal(VectorType &u, const VectorType &nodal) const override
    {
      u = nodal;
    }

    double
    inner_product(const VectorType &u, const VectorType &v) const override
    {
      return u[0] * v[0];
    }

    void
    update_coefficients(const VectorType & /*u*/, const double new_time) override
    {
      time = new_time;
    }

    double
    apply(VectorType &dst, const VectorType &u, const Terms &weights) const override
    {
      dst[0] =
        -weights[Term::convective] * force(time) +
        (weights[Term::viscous] * viscosity + weights[Term::stabilization] * damping(time)) * u[0];
      return 0;
    }

    /// There is no constraint, and so no pressure.
    void
    project(VectorType & /*u*/) const override
    {}

    void
    compute_pressure(VectorType &nodal, const VectorType & /*force*/) const override
    {
      nodal = 0;
    }

    SpectralRadii
    spectral_radii(const VectorType & /*u*/) const override
    {
      return {0, viscosity + damping(time)};
    }

  private:
    static ActiveTerms
    three_kinds()
    {
      ActiveTerms active;
      active.add(Term::convective, TermKind::driving);
      active.add(Term::viscous, TermKind::stiff);
      active.add(Term::stabilization, TermKind::varying_stiff);
      return active;
    }

    const OfTime force, damping;
    const double viscosity;
    double       time = 0;
  };
} // namespace DGDissipation::internal

#endif
