#include <dg_dissipation/budget/loss_form.h>

#include <algorithm>

#include "terms/convection.h"

namespace DGDissipation
{
  template <int dim>
  LossForm<dim>
  upwind_loss(const double theta, const unsigned int n_q_points_1d)
  {
    const auto weight = [theta](const FacePoint<dim> &point) {
      const double wind = (point.velocity + point.neighbor_velocity) * point.normal / 2;
      return internal::convective_weights(wind / 2, theta).own;
    };
    return {weight, {}, {}, n_q_points_1d};
  }


  template <int dim>
  LossForm<dim>
  lax_friedrichs_loss(const double zeta, const unsigned int n_q_points_1d)
  {
    const auto weight = [zeta](const FacePoint<dim> &point) {
      return zeta * std::max(std::abs(point.velocity * point.normal),
                             std::abs(point.neighbor_velocity * point.normal));
    };
    return {weight, {}, {}, n_q_points_1d};
  }


  template LossForm<2>
  upwind_loss<2>(double, unsigned int);
  template LossForm<3>
  upwind_loss<3>(double, unsigned int);
  template LossForm<2>
  lax_friedrichs_loss<2>(double, unsigned int);
  template LossForm<3>
  lax_friedrichs_loss<3>(double, unsigned int);
} // namespace DGDissipation
