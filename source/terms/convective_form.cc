#include "terms/convective_form.h"

#include "terms/convection.h"
#include "terms/loops.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// For FaceSides.
    auto
    convective_fluxes(const double factor, const double theta)
    {
      return
        [=](unsigned int, unsigned int, const auto &plus, const auto &minus, const auto &normal) {
          const Simd wind = 0.5 * ((plus + minus) * normal);
          return std::pair(factor * convective_flux(wind, theta, plus, minus),
                           factor * convective_flux(-wind, theta, minus, plus));
        };
    }
  } // namespace


  template <int dim>
  void
  ConvectiveForm<dim>::apply_add(NodalVector &dst, const NodalVector &u, const double factor) const
  {
    const auto         flags = dealii::EvaluationFlags::values | dealii::EvaluationFlags::gradients;
    CellEvaluator<dim> velocity(space, quadrature);
    const auto         on_cells = [&](const BatchRange &cells) {
      for (unsigned int batch = cells.first; batch < cells.second; ++batch)
        {
          velocity.reinit(batch);
          velocity.gather_evaluate(u, flags);
          for (unsigned int q = 0; q < velocity.n_q_points; ++q)
            {
              const auto value = velocity.get_value(q);
              const auto wind  = (0.5 * factor) * value;
              velocity.submit_value_and_gradient(
                velocity.get_gradient(q) * wind, velocity.dyadic(-value, wind), q);
            }
          velocity.integrate_scatter(flags, dst);
        }
    };
    FaceSides<dim> sides(space, quadrature);
    add_integrals(space, dst, u, on_cells, [&](const BatchRange &faces) {
      sides.integrate(dst, u, faces, convective_fluxes(factor, upwind_factor));
    });
  }


  template <int dim>
  void
  ConvectiveForm<dim>::add_cell_losses(NodalVector &losses, const NodalVector &u) const
  {
    FaceSides<dim>(space, quadrature).add_losses(losses, u, convective_fluxes(1, upwind_factor));
  }


  template struct ConvectiveForm<2>;
  template struct ConvectiveForm<3>;
} // namespace DGDissipation::internal
