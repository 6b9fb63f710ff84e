#include "flow/equations/driving.h"

#include <cmath>


#include "base/errors.h"
#include "base/text.h"
#include "flow/equations/flow_system.h"

namespace DGDissipation::internal
{
  namespace
  {
    [[noreturn]] void
    throw_at(const double time, const std::string &fault)
    {
      const std::string message = fault + " at t = " + to_text(time, 6) + ".";
      if (time == 0)
        throw InputError(message);
      throw RunError(message);
    }
  } // namespace


  template <int dim>
  void
  Driving<dim>::set_force(const GivenField &force)
  {
    given = force;
    if (!given.components.empty())
      system.initialize_vector(field);
  }


  template <int dim>
  void
  Driving<dim>::update(const double new_time)
  {
    if (given.components.empty() || time == new_time || (time && !given.varies_in_time))
      return;

    const bool is_uniform = given.varies_in_time && !given.varies_in_space;
    if (!is_uniform)
      system.project_function(field, FieldAtTime<dim>(given, new_time));
    else
      field = 0;
    for (unsigned int d = 0; d < dim && is_uniform; ++d)
      if (const double value = given.components[d]({}, new_time); std::isfinite(value))
        field.add(value, unit_field(d));
      else
        std::fill(field.begin(), field.end(), value);

    time = new_time;
    if (!std::isfinite(system.inner_product(field, field)))
      throw_at(new_time, "The force is not finite everywhere");
  }


  template <int dim>
  void
  Driving<dim>::set_power(const double power)
  {
    wanted_power = power;
    if (has_power())
      system.initialize_vector(total);
    for (unsigned int d = 0; d < dim && has_power(); ++d)
      unit_squares[d] = system.inner_product(unit_field(d), unit_field(d));
  }


  template <int dim>
  void
  Driving<dim>::follow(const VectorType &u, const double now)
  {
    if (!has_power())
      return;

    const double            square      = system.inner_product(u, u);
    double                  fluctuation = square;
    std::array<double, dim> mean{};
    for (unsigned int d = 0; d < dim; ++d)
      {
        mean[d] = system.inner_product(unit_field(d), u) / unit_squares[d];
        fluctuation -= mean[d] * mean[d] * unit_squares[d];
      }
    if (fluctuation <= 1e-12 * square && std::isfinite(square))
      throw_at(now, "Flow/Forcing power amplifies the fluctuations, and the flow has none");

    // The time steppers report a flow that has blown up.
    const double factor = wanted_power / fluctuation;
    if (!std::isfinite(factor))
      return;
    total.equ(factor, u);
    for (unsigned int d = 0; d < dim; ++d)
      if (mean[d] * mean[d] * unit_squares[d] > 1e-30 * square)
        total.add(-factor * mean[d], unit_field(d));
    if (time)
      total += field;
  }


  template <int dim>
  double
  Driving<dim>::power(const VectorType &u) const
  {
    return force() != nullptr ? system.inner_product(*force(), u) : 0;
  }


  template <int dim>
  std::array<double, 3>
  Driving<dim>::mean_velocity(const VectorType &u, const double volume) const
  {
    std::array<double, 3> mean{};
    for (unsigned int d = 0; d < dim; ++d)
      mean[d] = system.inner_product(unit_field(d), u) / volume;
    return mean;
  }


  template <int dim>
  void
  Driving<dim>::find_direction()
  {
    system.initialize_vector(direction);
    for (unsigned int d = 0; d < dim; ++d)
      if (held_axis[d] != 0)
        direction.add(held_axis[d], unit_field(d));
    system.project(direction);
    norm_of_unit = std::sqrt(system.inner_product(direction, direction));
    direction /= norm_of_unit;

    const double round_off = 1e-14 * direction.linfty_norm();
    for (unsigned int i = 0; i < direction.locally_owned_size(); ++i)
      if (std::abs(direction.local_element(i)) > round_off)
        support.push_back(i);
      else
        direction.local_element(i) = 0;
  }


  template <int dim>
  void
  Driving<dim>::take_flow_rate(VectorType                  &u,
                               const std::array<double, 3> &along,
                               const std::optional<double>  integral)
  {
    held_axis = along;
    if (!flow_rate)
      find_direction();
    if (integral)
      u.add((*integral - integral_along(u)) / norm_of_unit, direction);
    flow_rate = system.inner_product(direction, u);
  }


  template <int dim>
  double
  Driving<dim>::hold_flow_rate(VectorType &slope, VectorType *u, const double step) const
  {
    if (!flow_rate)
      return 0;

    // The time steppers report a flow that has blown up.
    const double amplitude = -system.inner_product(direction, slope);
    if (!std::isfinite(amplitude))
      return amplitude;
    for (const unsigned int i : support)
      {
        const double force = amplitude * direction.local_element(i);
        slope.local_element(i) += force;
        if (u != nullptr)
          u->local_element(i) += step * force;
      }
    return amplitude * *flow_rate;
  }


  template <int dim>
  double
  Driving<dim>::integral_along(const VectorType &u) const
  {
    double sum = 0;
    for (unsigned int d = 0; d < dim; ++d)
      if (held_axis[d] != 0)
        sum += held_axis[d] * system.inner_product(unit_field(d), u);
    return sum;
  }

  template <int dim>
  void
  Driving<dim>::add_held_force(VectorType &force) const
  {
    if (!flow_rate)
      return;

    const double size = -system.inner_product(direction, force) / norm_of_unit;
    for (unsigned int d = 0; d < dim; ++d)
      if (held_axis[d] != 0)
        force.add(size * held_axis[d], unit_field(d));
  }

  template <int dim>
  const typename Driving<dim>::VectorType &
  Driving<dim>::unit_field(const unsigned int axis) const
  {
    const auto [entry, is_new] = units.try_emplace(axis);
    if (is_new)
      {
        system.initialize_vector(entry->second);
        system.project_function(entry->second, dealii::ComponentSelectFunction<dim>(axis, dim));
      }
    return entry->second;
  }


  template class Driving<2>;
  template class Driving<3>;
} // namespace DGDissipation::internal
