#include "terms/convective_form.h"

#include <tuple>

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

    /// Calls function(batch, evaluator, at) for each batch on an open boundary, where at(q) gives
    /// the OpenFlux of a point, u and g.
    template <int dim, typename Function>
    void
    for_each_open_batch(const ConvectiveForm<dim> &form,
                        const NodalVector         &u,
                        const Function            &function)
    {
      if (form.open == nullptr)
        return;

      const auto        &loops = form.space.matrix_free();
      FaceEvaluator<dim> face(form.space, form.quadrature);
      for (unsigned int index = 0; index < loops.n_boundary_face_batches(); ++index)
        {
          const unsigned int batch    = loops.n_inner_face_batches() + index;
          const bool         is_given = form.open->given.count(loops.get_boundary_id(batch)) > 0;
          if (!is_given && form.open->outflow.count(loops.get_boundary_id(batch)) == 0)
            continue;

          face.reinit(batch);
          face.gather_evaluate(u, dealii::EvaluationFlags::values);
          function(batch, face, [&](const unsigned int q) {
            const auto value = face.get_value(q);
            const auto g     = is_given ? form.open->values[index * face.n_q_points + q] :
                                          dealii::Tensor<1, dim, Simd>();
            return std::tuple(
              OpenFlux<Simd>((is_given ? g : value) * face.normal_vector(q)), value, g);
          });
        }
    }
  } // namespace

  template <int dim>
  void
  ConvectiveForm<dim>::apply_add(NodalVector       &dst,
                                 const NodalVector &u,
                                 const double       factor,
                                 BoundaryExchange  *exchange) const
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

    for_each_open_batch(*this, u, [&](const unsigned int batch, auto &face, const auto &at) {
      Simd input = 0.;
      for (unsigned int q = 0; q < face.n_q_points; ++q)
        {
          const auto [point, value, g] = at(q);
          input += face.JxW(q) * point.input(value.norm_square(), g.norm_square());
          face.submit_value(factor * point.flux(value, g), q);
        }
      face.integrate_scatter(dealii::EvaluationFlags::values, dst);
      if (exchange != nullptr)
        exchange->add(space, batch, factor, input);
    });
  }


  template <int dim>
  void
  ConvectiveForm<dim>::add_cell_losses(NodalVector &losses, const NodalVector &u) const
  {
    FaceSides<dim>(space, quadrature).add_losses(losses, u, convective_fluxes(1, upwind_factor));

    for_each_open_batch(*this, u, [&](const unsigned int batch, auto &face, const auto &at) {
      Simd loss = 0.;
      for (unsigned int q = 0; q < face.n_q_points; ++q)
        {
          const auto [point, value, g] = at(q);
          loss += face.JxW(q) * point.loss((value - g).norm_square());
        }
      space.add_to_cells(losses, batch, 0, loss);
    });
  }


  template struct ConvectiveForm<2>;
  template struct ConvectiveForm<3>;
} // namespace DGDissipation::internal
