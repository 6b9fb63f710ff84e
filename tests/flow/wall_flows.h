#ifndef dg_dissipation_tests_flow_wall_flows_h
#define dg_dissipation_tests_flow_wall_flows_h

#include <array>

#include "exact_flows.h"

namespace DGDissipation::internal
{
  /// Poiseuille flow along x with the mean one, between walls at 0 and 2 of another axis.
  template <int dim>
  class Poiseuille : public dealii::Function<dim>
  {
  public:
    /// The @p disturbance is that of the stream function y^2 (2 - y)^2 sin x.
    explicit Poiseuille(const unsigned int wall_axis = 1, const double disturbance = 0)
      : dealii::Function<dim>(dim)
      , wall_axis(wall_axis)
      , disturbance(disturbance)
    {}

    double
    value(const dealii::Point<dim> &x, const unsigned int i) const override
    {
      const double y = x[wall_axis], b = y * (2 - y);
      if (i == wall_axis)
        return -disturbance * b * b * std::cos(x[0]);
      return i == 0 ? 1.5 * b + disturbance * 4 * b * (1 - y) * std::sin(x[0]) : 0;
    }

    double
    pressure(const dealii::Point<dim> & /*x*/) const
    {
      return 0;
    }

  private:
    const unsigned int wall_axis;
    const double       disturbance;
  };

  /**
   * The flow with the stream function a(t) sin x sin^2(y/2) on (0, 2 pi)^2, which rests at the
   * walls y = 0 and 2 pi, and the force that drives it.
   */
  class ManufacturedFlow : public dealii::Function<2>
  {
  public:
    explicit ManufacturedFlow(const double time)
      : dealii::Function<2>(2, time)
    {}

    double
    value(const dealii::Point<2> &x, const unsigned int i) const override
    {
      const auto s = shape(x[1]);
      return std::cos(3 * get_time()) * (i == 0 ? std::sin(x[0]) * s[1] : -std::cos(x[0]) * s[0]);
    }

    static double
    pressure(const dealii::Point<2> &x)
    {
      return 0.1 * std::sin(x[0]) * std::cos(x[1]);
    }

    /// du/dt + u.grad u - nu Laplace u + grad p.
    static GivenField
    force(const double nu)
    {
      const auto component = [nu](const unsigned int i) {
        return [nu, i](const std::array<double, 3> &x, const double t) {
          const double a = std::cos(3 * t), rate = -3 * std::sin(3 * t);
          const double sine = std::sin(x[0]), cosine = std::cos(x[0]);
          const auto   s = shape(x[1]);
          if (i == 0)
            return sine * (rate * s[1] + a * a * cosine * (s[1] * s[1] - s[0] * s[2]) -
                           nu * a * (s[3] - s[1])) +
                   0.1 * cosine * std::cos(x[1]);
          return cosine * (nu * a * (s[2] - s[0]) - rate * s[0]) + a * a * s[0] * s[1] -
                 0.1 * sine * std::sin(x[1]);
        };
      };
      return {{component(0), component(1)}, true, true};
    }

  private:
    /// sin^2(y/2) and three derivatives.
    static std::array<double, 4>
    shape(const double y)
    {
      return {{(1 - std::cos(y)) / 2, std::sin(y) / 2, std::cos(y) / 2, -std::sin(y) / 2}};
    }
  };
} // namespace DGDissipation::internal

#endif
