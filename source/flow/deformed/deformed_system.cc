#include "flow/deformed/deformed_system.h"

#include "flow/box/box_terms.h"
#include "flow/deformed/deformed_coupling.h"
#include "flow/deformed/deformed_terms.h"
#include "flow/deformed/piola_projection.h"
#include "flow/iterative/iterative_system.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    template <int dim, bool piola>
    class DeformedSystem final : public IterativeSystem<dim>
    {
    public:
      DeformedSystem(const Mesh<dim>               &mesh,
                     const dealii::DoFHandler<dim> &nodal_dofs,
                     const SchemeSettings          &scheme,
                     IterationControl              *given_control)
        : IterativeSystem<dim>(scheme, {})
        , box(mesh, nodal_dofs, scheme)
        , integrals(box)
        , advection(advection_radius(scheme))
      {
        AssertThrow(has_kernels_for(this->terms.all, true) && !mesh.settings.can_be_crossed(),
                    dealii::ExcMessage(
                      "The kernels of the deformed box lack one of the terms or boundaries."));

        NodalVector nodal(nodal_dofs.locally_owned_dofs(), box.cells.grid.communicator), noise;
        fill_with_noise(nodal_dofs, nodal);
        box.initialize_vector(noise);
        box.from_nodal(noise, nodal);

        IterationControl &control = given_control != nullptr ? *given_control : own_control;
        if constexpr (piola)
          this->projection = make_piola_projection(box, control);
        else
          this->projection = make_multiplier_projection(
            std::make_unique<DeformedCoupling<dim>>(box), box, noise, control);
        this->estimate_radii(noise);
      }

      void
      initialize_vector(NodalVector &u) const override
      {
        box.initialize_vector(u);
      }

      void
      project_function(NodalVector &u, const dealii::Function<dim> &function) const override
      {
        box.project_function(u, function);
      }

      void
      to_nodal(NodalVector &nodal, const NodalVector &u) const override
      {
        box.to_nodal(nodal, u);
      }

      void
      from_nodal(NodalVector &u, const NodalVector &nodal) const override
      {
        box.from_nodal(u, nodal);
      }

      void
      update_coefficients(const NodalVector &u, const double time) override
      {
        this->set_time(time);
        if (this->terms.all[Term::stabilization] != 0)
          integrals.update_speeds(batches(u));
      }

      void
      compute_pressure(NodalVector &nodal, const NodalVector &force) const override
      {
        this->projection->compute_pressure(nodal, force);
      }

      std::optional<ViscousSplit>
      split_viscous_term(const NodalVector &u) const override
      {
        return box.cells.collect_split(integrals.split_viscous_term(batches(u)));
      }

    private:
      const Mass &
      mass() const override
      {
        return box;
      }

      double
      integrate(NodalVector       &dst,
                const NodalVector &u,
                const Terms       &weights,
                bool /*with_data*/) const override
      {
        integrals.integrate(batches(dst), batches(u), weights);
        return 0;
      }

      double
      explicit_radius(const NodalVector &u) const override
      {
        return advection * integrals.largest_crossing_rate(batches(u));
      }

      double
      largest_coefficient(const Term term) const override
      {
        return term == Term::stabilization ? integrals.largest_speed() : 1;
      }

      const DeformedBox<dim> box;

      /// Holds buffers, which even the functions that change no field write to.
      mutable DeformedTerms<dim, piola> integrals;

      /// The spectral radius of advection along an axis per |u| / h.
      const double advection;

      /// The iterations are cheap, but they grow without bound as a cell comes close to inversion.
      IterationControl own_control{10000};
    };
  } // namespace
} // namespace DGDissipation::internal::box


namespace DGDissipation::internal
{
  template <int dim>
  std::unique_ptr<FlowSystem<dim>>
  make_deformed_system(const Mesh<dim>               &mesh,
                       const dealii::DoFHandler<dim> &nodal_dofs,
                       const SchemeSettings          &scheme,
                       IterationControl              *control)
  {
    if (scheme.method == Method::dg)
      return std::make_unique<box::DeformedSystem<dim, false>>(mesh, nodal_dofs, scheme, control);
    return std::make_unique<box::DeformedSystem<dim, true>>(mesh, nodal_dofs, scheme, control);
  }

  template std::unique_ptr<FlowSystem<2>>
  make_deformed_system(const Mesh<2> &,
                       const dealii::DoFHandler<2> &,
                       const SchemeSettings &,
                       IterationControl *);
  template std::unique_ptr<FlowSystem<3>>
  make_deformed_system(const Mesh<3> &,
                       const dealii::DoFHandler<3> &,
                       const SchemeSettings &,
                       IterationControl *);
} // namespace DGDissipation::internal
