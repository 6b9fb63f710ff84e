#include "flow/general/general_system.h"

#include <cmath>
#include <optional>

#include "flow/box/axis_waves.h"
#include "flow/general/convection.h"
#include "flow/general/projection.h"
#include "flow/general/stabilization.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    class GeneralSystem : public FlowSystem<dim>
    {
    public:
      GeneralSystem(const Discretization<dim> &discretization, IterationControl *control)
        : scheme(discretization.scheme)
        , space(discretization.space)
        , viscosity(discretization.form)
        , advection_radius(box::advection_radius(scheme))
        , mass(space)
        , convection(space, Discretization<dim>::convection_quadrature, scheme.upwind_factor)
      {
        const Mesh<dim>  &mesh       = discretization.mesh;
        IterationControl &iterations = control != nullptr ? *control : own_control;
        if (scheme.method == Method::dg)
          projection = make_dg_projection(
            space, *discretization.pressure_space, mass, mesh.settings, iterations);
        else
          projection = make_piola_projection(mesh, space, mass, scheme, iterations);

        if (scheme.method == Method::dg && scheme.is_stabilized())
          {
            stabilization.emplace(space, scheme);
            stabilization->update(nullptr);
            radius_per_speed = estimate_radius({0, 0, 1});
          }
        viscous_radius = estimate_radius({0, 1, 0});
      }

      void
      initialize_vector(NodalVector &u) const override
      {
        space.initialize_vector(u);
      }

      void
      project_function(NodalVector &u, const Function<dim> &function) const override
      {
        mass.project_function(u, function);
      }

      void
      to_nodal(NodalVector &nodal, const NodalVector &u) const override
      {
        nodal.copy_locally_owned_data_from(u);
      }

      void
      from_nodal(NodalVector &u, const NodalVector &nodal) const override
      {
        u.copy_locally_owned_data_from(nodal);
      }

      double
      inner_product(const NodalVector &u, const NodalVector &v) const override
      {
        return mass.inner_product(u, v);
      }

      void
      update_stabilization(const NodalVector &u) override
      {
        if (stabilization)
          stabilization->update(&u);
      }

      void
      apply(NodalVector &dst, const NodalVector &u, const Terms &weights) const override
      {
        integrate(dst, u, weights);
        mass.apply_inverse(dst, dst);
      }

      double
      power(const NodalVector &u, const Terms &weights) const override
      {
        NodalVector integrals;
        initialize_vector(integrals);
        integrate(integrals, u, weights);
        return integrals * u;
      }

      void
      project(NodalVector &u) const override
      {
        projection->project(u);
      }

      void
      compute_pressure(NodalVector &nodal, const NodalVector &force) const override
      {
        projection->compute_pressure(nodal, force);
        mass.remove_mean_of_first_component(nodal);
      }

      SpectralRadii
      spectral_radii(const NodalVector &u) const override
      {
        // A maximum would skip NaN.
        if (const double norm = u.l2_norm(); !std::isfinite(norm))
          return {norm, norm};
        return {advection_radius * convection.max_cell_crossing_rate(u), stiff_radius()};
      }

      void
      precondition_stiff_terms(NodalVector &u, const double factor) const override
      {
        projection->precondition(
          u,
          [this](NodalVector &dst, const NodalVector &src) {
            integrate(dst, src, {0, 1, 1});
          },
          stiff_radius(),
          factor);
      }

    private:
      /// dst = the weighted sum of the terms, tested with the nodal basis.
      void
      integrate(NodalVector &dst, const NodalVector &u, const Terms &weights) const
      {
        dst = 0;
        if (weights.convective != 0)
          convection.apply_add(dst, u, weights.convective);
        if (weights.viscous != 0 && scheme.viscosity != 0)
          viscosity.apply_add(dst, u, weights.viscous);
        if (weights.stabilization != 0 && stabilization)
          stabilization->apply_add(dst, u, weights.stabilization);
      }

      /**
       * Of M^-1 times a sum of linear terms. The nodal space is larger than RT_[k] and has much
       * larger eigenvalues, so for Method::hdiv_hdg the iteration stays divergence-free.
       */
      double
      estimate_radius(const Terms &weights) const
      {
        const bool  is_projected = scheme.method == Method::hdiv_hdg;
        NodalVector noise        = make_noise(space);
        if (is_projected)
          project(noise);

        const PreconditionedMatrix terms{[&](NodalVector &dst, const NodalVector &src) {
                                           apply(dst, src, weights);
                                           if (is_projected)
                                             project(dst);
                                           mass.vmult(dst, dst);
                                         },
                                         [this](NodalVector &dst, const NodalVector &src) {
                                           mass.apply_inverse(dst, src);
                                         }};
        return terms.largest_eigenvalue(noise);
      }

      double
      stiff_radius() const
      {
        return viscous_radius + (stabilization ? radius_per_speed * stabilization->max_speed() : 0);
      }

      const SchemeSettings   &scheme;
      const BrokenSpace<dim> &space;
      const NodalForm<dim>   &viscosity;
      const double            advection_radius;
      IterationControl        own_control;

      const MassMatrix<dim>             mass;
      const Convection<dim>             convection;
      std::optional<Stabilization<dim>> stabilization;
      std::unique_ptr<Projection>       projection;

      double viscous_radius = 0;

      /// The spectral radius of the stabilization if U_K is one on all cells.
      double radius_per_speed = 0;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<FlowSystem<dim>>
  make_general_system(const Discretization<dim> &discretization, IterationControl *control)
  {
    return std::make_unique<GeneralSystem<dim>>(discretization, control);
  }

  template std::unique_ptr<FlowSystem<2>>
  make_general_system(const Discretization<2> &, IterationControl *);
  template std::unique_ptr<FlowSystem<3>>
  make_general_system(const Discretization<3> &, IterationControl *);
} // namespace DGDissipation::internal
