#include "flow/mapped/mapped_system.h"

#include "flow/box/box_terms.h"
#include "flow/iterative/iterative_system.h"
#include "flow/mapped/lifted_terms.h"
#include "flow/mapped/mapped_terms.h"
#include "flow/mapped/piola_projection.h"
#include "flow/mapped/pressure_coupling.h"

namespace DGDissipation::internal
{
  namespace mapped
  {
    template <int dim, bool piola>
    class MappedSystem final : public IterativeSystem<dim>
    {
    public:
      MappedSystem(const Discretization<dim> &discretization, IterationControl *given_control)
        : IterativeSystem<dim>(
            discretization.scheme,
            {discretization.mesh, discretization.dofs(), discretization.scheme.degree})
        , box(discretization)
        , faces(box, discretization.viscous_form())
        , lifted(box, faces)
        , integrals(box, faces)
      {
        AssertThrow(box::has_kernels_for(this->terms.all),
                    dealii::ExcMessage("The kernels of the mapped box lack one of the terms."));

        NodalVector nodal, noise(partitioner);
        discretization.initialize_vector(nodal);
        fill_with_noise(discretization.dofs(), nodal);
        from_nodal(noise, nodal);

        IterationControl &control = given_control != nullptr ? *given_control : own_control;
        if constexpr (piola)
          this->projection = make_piola_projection(box, control);
        else
          this->projection = make_multiplier_projection(
            std::make_unique<PressureCoupling<dim>>(box), box, noise, control);
        this->estimate_radii(noise);
      }

      void
      initialize_vector(NodalVector &u) const override
      {
        u.reinit(partitioner);
      }

      void
      project_function(NodalVector &u, const dealii::Function<dim> &function) const override
      {
        box.project_function(u, function);
      }

      void
      to_nodal(NodalVector &nodal, const NodalVector &u) const override
      {
        for (std::size_t batch = 0; batch < box.n_batches; ++batch)
          box.cells.write_velocity(batch, batches(u) + batch * box.size, nodal);
      }

      void
      from_nodal(NodalVector &u, const NodalVector &nodal) const final
      {
        for (std::size_t batch = 0; batch < box.n_batches; ++batch)
          box.cells.read_velocity(batch, nodal, batches(u) + batch * box.size);
      }

      void
      update_coefficients(const NodalVector &u, const double time) override
      {
        this->set_state(u, time);
        if (this->terms.all[Term::stabilization] != 0)
          largest[Term::stabilization] = integrals.update_speeds(batches(u));
        if (this->terms.all[Term::model] != 0)
          {
            lifted.find_potential(
              batches(u), true, this->boundary.does_work(), this->term_tolerance);
            largest[Term::model] = EddyViscosity::stiffness(lifted.largest_viscosity());
          }
      }

      void
      compute_pressure(NodalVector &nodal, const NodalVector &force) const override
      {
        this->projection->compute_pressure(nodal, force);
      }

      std::optional<ViscousSplit>
      split_viscous_term(const NodalVector &u) const override
      {
        return box.cells.collect_split(lifted.split_viscous_term(batches(u)));
      }

    private:
      const Mass &
      mass() const override
      {
        return box;
      }

      void
      take_boundary_values() override
      {
        faces.take_boundary_values(this->boundary);
        lifted.is_current = false;
      }

      double
      integrate(NodalVector       &dst,
                const NodalVector &u,
                const Terms       &weights,
                const bool         with_data) const override
      {
        dst          = 0;
        double power = integrals.add(batches(dst),
                                     batches(u),
                                     {weights[Term::viscous] * box.scheme.viscosity,
                                      weights[Term::stabilization],
                                      weights[Term::convective]},
                                     with_data);
        if (weights[Term::model] != 0)
          power +=
            integrals.add(batches(dst),
                          lifted.find_potential(batches(u), false, with_data, this->term_tolerance),
                          {weights[Term::model], 0, 0, 0},
                          with_data);
        return with_data ? dealii::Utilities::MPI::sum(power, box.cells.grid.communicator) : 0;
      }

      double
      explicit_radius(const NodalVector &u) const override
      {
        return advection * integrals.largest_crossing_rate(batches(u));
      }

      double
      largest_coefficient(const Term term) const override
      {
        return largest[term];
      }

      const MappedBox<dim>                                             box;
      const std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner =
        box.cells.make_partitioner(box.size);

      /// These hold buffers, which even the functions that change no field write to.
      mutable FaceSweep<dim, piola>   faces;
      mutable LiftedTerms<dim, piola> lifted;
      mutable MappedTerms<dim, piola> integrals;

      Terms        largest{Term::viscous, Term::stabilization, Term::model};
      const double advection = box::advection_radius(box.scheme);

      /// The iterations are cheap, but they grow without bound as a cell comes close to inversion.
      IterationControl own_control{10000};
    };
  } // namespace mapped

  template <int dim>
  std::unique_ptr<FlowSystem<dim>>
  make_mapped_system(const Discretization<dim> &discretization, IterationControl *control)
  {
    if (discretization.scheme.method == Method::dg)
      return std::make_unique<mapped::MappedSystem<dim, false>>(discretization, control);
    return std::make_unique<mapped::MappedSystem<dim, true>>(discretization, control);
  }

  template std::unique_ptr<FlowSystem<2>>
  make_mapped_system(const Discretization<2> &, IterationControl *);
  template std::unique_ptr<FlowSystem<3>>
  make_mapped_system(const Discretization<3> &, IterationControl *);
} // namespace DGDissipation::internal
