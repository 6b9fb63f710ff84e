#include "flow/general/general_system.h"

#include <cmath>
#include <stdexcept>
#include <vector>

#include "flow/general/convection.h"
#include "flow/general/model_term.h"
#include "flow/general/projection.h"
#include "flow/general/stabilization.h"
#include "flow/general/viscous_term.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  /// The switch has no default, so that the compiler reports a term that is missing.
  template <int dim>
  std::unique_ptr<GeneralTerm>
  make_general_term(const Term term, const Discretization<dim> &discretization)
  {
    const BrokenSpace<dim> &space = discretization.space;
    switch (term)
      {
        case Term::convective:
          return std::make_unique<Convection<dim>>(
            space, Discretization<dim>::convection_quadrature, discretization.scheme);
        case Term::viscous:
          return std::make_unique<ViscousTerm<dim>>(discretization.form);
        case Term::stabilization:
          return std::make_unique<Stabilization<dim>>(space, discretization.scheme);
        case Term::force:
          return nullptr;
        case Term::model:
          return std::make_unique<ModelTerm<dim>>(discretization.form, discretization.scheme);
      }
    throw std::logic_error("The general system lacks one of the terms.");
  }

  namespace
  {
    template <int dim>
    class GeneralSystem : public FlowSystem<dim>
    {
    public:
      GeneralSystem(const Discretization<dim> &discretization, IterationControl *control)
        : FlowSystem<dim>(ActiveTerms(discretization.scheme))
        , scheme(discretization.scheme)
        , space(discretization.space)
        , mass(space)
      {
        const Mesh<dim>  &mesh       = discretization.mesh;
        IterationControl &iterations = control != nullptr ? *control : own_control;
        if (scheme.method == Method::dg)
          projection = make_dg_projection(
            space, *discretization.pressure_space, mass, mesh.settings, iterations);
        else
          projection = make_piola_projection(mesh, space, mass, scheme, iterations);

        for (const TermDefinition &definition : term_definitions)
          if (const Term term = definition.term; this->terms.all[term] != 0)
            {
              if (auto integrals = make_general_term(term, discretization))
                operators.emplace_back(term, std::move(integrals));
              if (this->terms.stiff[term] != 0)
                unit_radii[term] = estimate_radius({term});
            }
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
      update_coefficients(const NodalVector &u, const double time) override
      {
        this->driving.update(time);
        for (const auto &[term, op] : operators)
          op->update_coefficients(u, time);
      }

      void
      apply(NodalVector &dst, const NodalVector &u, const Terms &weights) const override
      {
        integrate(dst, u, weights);
        mass.apply_inverse(dst, dst);
        if (const NodalVector *force = this->driving.force();
            force != nullptr && weights[Term::force] != 0)
          dst.add(-weights[Term::force], *force);
      }

      void
      project(NodalVector &u) const override
      {
        projection->project(u, Projection::full_accuracy);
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

        double explicit_radius = 0;
        for (const auto &[term, op] : operators)
          explicit_radius += op->explicit_radius(u);
        return {explicit_radius, stiff_radius()};
      }

      void
      precondition_stiff_terms(NodalVector &u, const double factor) const override
      {
        projection->precondition(
          u,
          [this](NodalVector &dst, const NodalVector &src) {
            integrate(dst, src, this->terms.stiff);
          },
          stiff_radius(),
          factor);
      }

      bool
      is_iterative() const override
      {
        return true;
      }

      double
      perform_stage(NodalVector &u,
                    NodalVector &slope,
                    const double time,
                    const double a,
                    const double b) override
      {
        // The pressure gradient of the last stage is a good guess. None passes from step to step,
        // since a resumed run would lack it.
        if (a == 0)
          {
            initialize_vector(pressure_gradient);
            initialize_vector(derivative);
          }
        update_coefficients(u, time);
        apply(derivative, u, -1 * this->terms.all);
        derivative -= pressure_gradient;
        pressure_gradient += derivative;
        projection->project(derivative, std::max(Projection::full_accuracy, this->stage_tolerance));
        pressure_gradient -= derivative;

        // Where u is exactly divergence-free, any work of the pressure is an error of the
        // iteration.
        if (scheme.method == Method::hdiv_hdg)
          if (const double square = inner_product(u, u); square > 0)
            derivative.add(inner_product(u, pressure_gradient) / square, u);
        this->driving.hold_flow_rate(derivative);
        return this->advance_stage(u, slope, derivative, a, b);
      }

      /// For Method::hdiv_hdg the error of a stage is itself divergence-free.
      void
      finish_step(NodalVector &u) const override
      {
        if (scheme.method == Method::dg && this->stage_tolerance > Projection::full_accuracy)
          project(u);
      }

    private:
      /// dst = the weighted sum of the terms, tested with the nodal basis.
      void
      integrate(NodalVector &dst, const NodalVector &u, const Terms &weights) const
      {
        dst = 0;
        for (const auto &[term, op] : operators)
          if (weights[term] != 0)
            op->apply_add(dst, u, weights[term]);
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

        const PreconditionedMatrix matrix{[&](NodalVector &dst, const NodalVector &src) {
                                            apply(dst, src, weights);
                                            if (is_projected)
                                              project(dst);
                                            mass.vmult(dst, dst);
                                          },
                                          [this](NodalVector &dst, const NodalVector &src) {
                                            mass.apply_inverse(dst, src);
                                          }};
        return matrix.largest_eigenvalue(noise);
      }

      double
      stiff_radius() const
      {
        double radius = 0;
        for (const auto &[term, op] : operators)
          radius += unit_radii[term] * op->largest_coefficient();
        return radius;
      }

      const SchemeSettings   &scheme;
      const BrokenSpace<dim> &space;
      IterationControl        own_control;

      const MassMatrix<dim>       mass;
      std::unique_ptr<Projection> projection;

      std::vector<std::pair<Term, std::unique_ptr<GeneralTerm>>> operators;

      /// The spectral radius of each stiff term if its coefficients are one.
      Terms unit_radii;

      /// Of the last explicit stage.
      NodalVector derivative, pressure_gradient;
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
