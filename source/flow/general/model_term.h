#ifndef dg_dissipation_flow_general_model_term_h
#define dg_dissipation_flow_general_model_term_h

#include "dissipation/lifted_form.h"
#include "flow/equations/scheme_settings.h"
#include "flow/general/general_term.h"
#include "terms/eddy_viscosity.h"
#include "terms/loops.h"
#include "terms/penalties.h"

namespace DGDissipation::internal
{
  /// The eddy viscosity. See TermSettings.
  template <int dim>
  class ModelTerm final : public GeneralTerm
  {
  public:
    ModelTerm(const NodalForm<dim> &form, const SchemeSettings &scheme)
      : space(form.space)
      , scheme(scheme)
      , lifted(form, LiftingSpace::gradient)
      , viscosities(space.matrix_free().n_cell_batches(), space.matrix_free().get_n_q_points())
    {
      viscosities.fill(Simd(1.));
    }

    void
    update_coefficients(const NodalVector &u, double /*time*/) override
    {
      largest = 0;
      lifted.for_each_flux(u, [&](const unsigned int batch, const auto &cell, const auto &sigma) {
        Simd volume = 0.;
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          volume += cell.JxW(q);
        for (unsigned int v = 0; v < space.matrix_free().n_active_entries_per_cell_batch(batch);
             ++v)
          {
            const double length = resolved_length(volume[v], dim, scheme.degree);
            for (unsigned int q = 0; q < cell.n_q_points; ++q)
              {
                viscosities(batch, q)[v] = viscosity(sigma[q], cell.inverse_jacobian(q), v, length);
                largest                  = std::max(largest, viscosities(batch, q)[v]);
              }
          }
      });
      largest = dealii::Utilities::MPI::max(largest, space.communicator());
    }

    void
    apply_add(NodalVector       &dst,
              const NodalVector &u,
              const double       factor,
              BoundaryExchange  *exchange) const override
    {
      const auto to_stress = [&](const unsigned int batch, const auto & /*cell*/, auto &sigma) {
        for (unsigned int q = 0; q < sigma.size(); ++q)
          sigma[q] = factor * stress(batch, q, sigma[q]);
      };
      if (exchange == nullptr)
        return lifted.apply_add(dst, u, to_stress);
      lifted.apply_add(dst, u, to_stress, [&](const unsigned int batch, const auto &terms) {
        exchange->add(space, batch, 1, terms.boundary_power(), terms.boundary_force());
      });
    }

    void
    add_cell_losses(NodalVector &losses, const NodalVector &u) const override
    {
      lifted.for_each_flux(u, [&](const unsigned int batch, const auto &cell, const auto &sigma) {
        Simd loss = 0.;
        for (unsigned int q = 0; q < cell.n_q_points; ++q)
          loss += cell.JxW(q) * scalar_product(stress(batch, q, sigma[q]), sigma[q]);
        add_to_cell_batch(space, losses, batch, loss);
      });
    }


    double
    largest_coefficient() const override
    {
      return EddyViscosity::stiffness(largest);
    }

  private:
    using Tensor = dealii::Tensor<2, dim, Simd>;

    /// MatrixFree has the inverse Jacobian transposed.
    double
    viscosity(const Tensor      &sigma,
              const Tensor      &inverse_jacobian,
              const unsigned int lane,
              const double       length) const
    {
      dealii::Tensor<2, dim> g, inverse;
      for (unsigned int i = 0; i < dim; ++i)
        {
          g[i]       = lane_of<dim>(sigma[i], lane);
          inverse[i] = lane_of<dim>(inverse_jacobian[i], lane);
        }
      return EddyViscosity::viscosity_of<dim>(scheme, length, g, g * transpose(invert(inverse)));
    }

    Tensor
    stress(const unsigned int batch, const unsigned int q, const Tensor &sigma) const
    {
      Tensor result;
      for (unsigned int i = 0; i < dim; ++i)
        for (unsigned int j = 0; j < dim; ++j)
          result[i][j] = EddyViscosity::stress(viscosities(batch, q), sigma, i, j);
      return result;
    }

    const BrokenSpace<dim> &space;
    const SchemeSettings    scheme;
    const LiftedForm<dim>   lifted;

    /// nu_t by batch and quadrature point, and its maximum.
    dealii::Table<2, Simd> viscosities;
    double                 largest = 1;
  };
} // namespace DGDissipation::internal

#endif
