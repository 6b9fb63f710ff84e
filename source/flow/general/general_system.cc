#include "flow/general/general_system.h"

#include <map>
#include <stdexcept>

#include "flow/general/convection.h"
#include "flow/general/mass_matrix.h"
#include "flow/general/model_term.h"
#include "flow/general/normal_jumps.h"
#include "flow/general/pressure_gradient.h"
#include "flow/general/stabilization.h"
#include "flow/general/viscous_term.h"
#include "flow/iterative/iterative_system.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  /// The switch has no default, so that the compiler reports a term that is missing.
  template <int dim>
  std::unique_ptr<GeneralTerm>
  make_general_term(const Term term, const Discretization<dim> &discretization)
  {
    switch (term)
      {
        case Term::convective:
          return std::make_unique<Convection<dim>>(discretization.space(),
                                                   Discretization<dim>::convection_quadrature,
                                                   discretization.scheme,
                                                   discretization.open_boundaries);
        case Term::viscous:
          return std::make_unique<ViscousTerm<dim>>(discretization.form());
        case Term::stabilization:
          return std::make_unique<Stabilization<dim>>(discretization.form(), discretization.scheme);
        case Term::force:
          return nullptr;
        case Term::model:
          return std::make_unique<ModelTerm<dim>>(discretization.form(), discretization.scheme);
      }
    throw std::logic_error("The general system lacks one of the terms.");
  }

  namespace
  {
    template <int dim>
    class GeneralSystem final : public IterativeSystem<dim>
    {
    public:
      GeneralSystem(const Discretization<dim> &discretization, IterationControl *control)
        : IterativeSystem<dim>(
            discretization.scheme,
            {discretization.mesh, discretization.dofs(), discretization.scheme.degree})
        , discretization(discretization)
        , space(discretization.space())
        , mass_matrix(space)
      {
        IterationControl                 &iterations = control != nullptr ? *control : own_control;
        const NodalVector                 noise      = make_noise(space);
        std::unique_ptr<const Constraint> constraint;
        if (discretization.scheme.method == Method::dg)
          constraint = std::make_unique<PressureGradient<dim>>(discretization);
        else
          constraint = make_normal_jumps(discretization, mass_matrix);
        this->projection =
          make_multiplier_projection(std::move(constraint), mass_matrix, noise, iterations);

        discretization.open_boundaries.outflow = this->boundary.outflows;
        for (const TermDefinition &definition : term_definitions)
          if (this->terms.all[definition.term] != 0)
            if (auto integrals = make_general_term(definition.term, discretization))
              operators[definition.term] = std::move(integrals);
        this->estimate_radii(noise);
      }

      void
      initialize_vector(NodalVector &u) const override
      {
        space.initialize_vector(u);
      }

      void
      project_function(NodalVector &u, const Function<dim> &function) const override
      {
        mass_matrix.project_function(u, function);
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

      void
      update_coefficients(const NodalVector &u, const double time) override
      {
        this->set_state(u, time);
        for (const auto &[term, op] : operators)
          op->update_coefficients(u, time);
      }

      void
      compute_pressure(NodalVector &nodal, const NodalVector &force) const override
      {
        this->projection->compute_pressure(nodal, force);
        if (this->boundary.outflows.empty())
          mass_matrix.remove_mean_of_first_component(nodal);
      }

    private:
      const Mass &
      mass() const override
      {
        return mass_matrix;
      }

      void
      take_boundary_values() override
      {
        discretization.take_boundary_values(this->boundary);
      }

      double
      integrate(NodalVector       &dst,
                const NodalVector &u,
                const Terms       &weights,
                const bool         with_data) const override
      {
        dst = 0;
        BoundaryExchange exchange;
        for (const auto &[term, op] : operators)
          if (weights[term] != 0)
            op->apply_add(dst, u, weights[term], with_data ? &exchange : nullptr);
        return with_data ? Utilities::MPI::sum(exchange.power, space.communicator()) : 0;
      }

      double
      explicit_radius(const NodalVector &u) const override
      {
        double radius = 0;
        for (const auto &[term, op] : operators)
          radius += op->explicit_radius(u);
        return radius;
      }

      double
      largest_coefficient(const Term term) const override
      {
        return operators.at(term)->largest_coefficient();
      }

      const Discretization<dim> &discretization;
      const BrokenSpace<dim>    &space;
      const MassMatrix<dim>      mass_matrix;
      IterationControl           own_control;

      std::map<Term, std::unique_ptr<GeneralTerm>> operators;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<FlowSystem<dim>>
  make_general_system(const Discretization<dim> &discretization, IterationControl *control)
  {
    return std::make_unique<GeneralSystem<dim>>(discretization, control);
  }

  template std::unique_ptr<GeneralTerm>
  make_general_term(Term, const Discretization<2> &);
  template std::unique_ptr<GeneralTerm>
  make_general_term(Term, const Discretization<3> &);
  template std::unique_ptr<FlowSystem<2>>
  make_general_system(const Discretization<2> &, IterationControl *);
  template std::unique_ptr<FlowSystem<3>>
  make_general_system(const Discretization<3> &, IterationControl *);
} // namespace DGDissipation::internal
