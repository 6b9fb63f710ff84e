#ifndef dg_dissipation_flow_equations_driving_h
#define dg_dissipation_flow_equations_driving_h

#include <deal.II/base/function.h>

#include <deal.II/lac/la_parallel_vector.h>

#include <map>
#include <optional>
#include <vector>

#include "grid/given_field.h"

namespace DGDissipation::internal
{
  template <int dim>
  class FlowSystem;

  /// Shows a GivenField to deal.II.
  template <int dim>
  class FieldAtTime : public dealii::Function<dim>
  {
  public:
    FieldAtTime(const GivenField &field, const double time)
      : dealii::Function<dim>(dim, time)
      , field(field)
    {}

    double
    value(const dealii::Point<dim> &point, const unsigned int component) const override
    {
      return field.components[component](as_array(point), this->get_time());
    }

  private:
    const GivenField &field;
  };

  /// What Term::force consists of, in the layout of a FlowSystem. All functions are collective.
  template <int dim>
  class Driving
  {
  public:
    using VectorType = dealii::LinearAlgebra::distributed::Vector<double>;

    explicit Driving(const FlowSystem<dim> &system)
      : system(system)
    {}

    void
    set_force(const GivenField &force);

    /// Adds a force along u less its mean, with this @p power on the whole domain.
    void
    set_power(double power);

    bool
    has_power() const
    {
      return wanted_power > 0;
    }

    /// Takes that force from @p u. Throws as update() does if the flow is uniform.
    void
    follow(const VectorType &u, double now);

    /// Throws InputError if the force is not finite at time zero, and RunError if so later.
    void
    update(double time);

    /// M^-1 (f, .) after the last update() and follow(). Null without a force.
    const VectorType *
    force() const
    {
      return has_power() ? &total : time ? &field : nullptr;
    }

    /// (f, u) at that time.
    double
    power(const VectorType &u) const;

    /// The mean of @p u over a domain of this @p volume.
    std::array<double, 3>
    mean_velocity(const VectorType &u, double volume) const;

    /**
     * From now on, hold_flow_rate() keeps the integral of u . @p along. If that is to be @p
     * integral, a uniform impulse first changes @p u to have it.
     */
    void
    take_flow_rate(VectorType                  &u,
                   const std::array<double, 3> &along,
                   std::optional<double>        integral);

    /**
     * Adds to the divergence-free @p slope the uniform force that makes it leave the flow
     * rate alone, and @p step times that to @p u. Returns the power of that force.
     */
    double
    hold_flow_rate(VectorType &slope, VectorType *u = nullptr, double step = 0) const;

    /// Adds the uniform force itself, of which hold_flow_rate() leaves a part to the pressure.
    void
    add_held_force(VectorType &force) const;

    /// The projection of the unit vector along an axis into the cells. It is kept.
    const VectorType &
    unit_field(unsigned int axis) const;

  private:
    void
    find_direction();

    /// The product of @p u with the unit vector along which the flow rate is held.
    double
    integral_along(const VectorType &u) const;

    const FlowSystem<dim> &system;

    GivenField            given;
    std::optional<double> time;
    VectorType            field;

    /// #total is #field plus the force with this power.
    double                  wanted_power = 0;
    VectorType              total;
    std::array<double, dim> unit_squares{};

    mutable std::map<unsigned int, VectorType> units;

    std::array<double, 3> held_axis{};

    /// The divergence-free part of the uniform force with norm one, and its product with u.
    VectorType            direction;
    std::optional<double> flow_rate;

    /// The norm that #direction was divided by.
    double norm_of_unit = 1;

    /// The entries of #direction that are not zero. On a box they are one in hundreds.
    std::vector<unsigned int> support;
  };
} // namespace DGDissipation::internal

#endif
