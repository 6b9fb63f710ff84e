#include "flow/iterative/multiplier_projection.h"

#include <cmath>

namespace DGDissipation::internal
{
  namespace
  {
    class MultiplierProjection : public Projection
    {
    public:
      MultiplierProjection(std::unique_ptr<const Constraint> given,
                           const Mass                       &mass,
                           const NodalVector                &noise,
                           IterationControl                 &control)
        : constraint(std::move(given))
        , mass(mass)
        , control(control)
        , poisson{constraint->stored_matrix(), {}}
        , work(noise)
      {
        constraint->initialize_multiplier(multiplier);
        constraint->initialize_multiplier(rhs);

        constraint->project_on_cells(work);
        constraint->apply_divergence(rhs, work, nullptr);
        divergence_gain = rhs.l2_norm() / std::sqrt(mass.inner_product(work, work));

        if (!poisson.matrix)
          poisson.matrix = [this](NodalVector &dst, const NodalVector &src) {
            apply_gradient(work, src);
            constraint->apply_divergence(dst, work, nullptr);
          };
        poisson.preconditioner = constraint->make_preconditioner(poisson.matrix);
      }

      void
      project(NodalVector &u, const double tolerance, const BoundaryValues *inflow) const override
      {
        constraint->project_on_cells(u);
        solve_for_multiplier(u, tolerance, inflow);
        apply_gradient(work, multiplier);
        u -= work;
      }

      void
      project_roughly(NodalVector &u) const override
      {
        constraint->project_on_cells(u);
      }

      bool
      has_exact_iterates() const override
      {
        return false;
      }

      void
      compute_pressure(NodalVector &nodal, const NodalVector &force) const override
      {
        const NodalVector gradient = gradient_part(force);
        constraint->write_pressure(nodal, multiplier, gradient);
      }

      /// A projection costs as much as dozens of stiff terms, so it is applied once, at the end.
      void
      precondition(NodalVector     &u,
                   const LinearMap &stiff_matrix,
                   const double     radius,
                   const double     factor) const override
      {
        // The projection doubles the cost of an outer iteration, so their number has to halve.
        constexpr double useful_stiffness = 4;
        if (factor * radius < useful_stiffness)
          return;

        const PreconditionedMatrix helmholtz{[&](NodalVector &dst, const NodalVector &src) {
                                               stiff_matrix(dst, src);
                                               mass.vmult(work, src);
                                               dst.sadd(factor, 1, work);
                                             },
                                             [&](NodalVector &dst, const NodalVector &src) {
                                               mass.apply_inverse(dst, src);
                                               constraint->project_on_cells(dst);
                                             }};

        // The degree leaves an error of 2 / e^4. An odd one stays positive beyond the interval.
        const double highest = 1 + factor * radius;
        const auto   degree  = static_cast<unsigned int>(2 * std::sqrt(highest)) | 1U;

        NodalVector load(u);
        mass.vmult(load, u);
        helmholtz.relax(u, load, {degree, 1, highest}, true);
        project(u, full_accuracy, nullptr);
      }

    private:
      /// dst = R M^-1 B^T p.
      void
      apply_gradient(NodalVector &dst, const NodalVector &p) const
      {
        constraint->apply_gradient(dst, p);
        mass.apply_inverse(dst, dst);
        constraint->project_on_cells(dst);
      }

      void
      solve_for_multiplier(const NodalVector    &u,
                           const double          tolerance,
                           const BoundaryValues *inflow) const
      {
        multiplier   = 0;
        double scale = divergence_gain * std::sqrt(mass.inner_product(u, u));
        if (!std::isfinite(scale))
          return;

        // An inflow sets a fluid at rest in motion, with no other scale than its own.
        constraint->apply_divergence(rhs, u, inflow);
        if (inflow != nullptr)
          scale = std::max(scale, rhs.l2_norm());
        poisson.solve(multiplier, rhs, tolerance * scale, control, "pressure solver");
      }

      const std::unique_ptr<const Constraint> constraint;
      const Mass                             &mass;
      IterationControl                       &control;
      PreconditionedMatrix                    poisson;

      /// |B u| for a rough field u of norm one, to which the residual is compared.
      double divergence_gain = 0;

      mutable NodalVector work;
      mutable NodalVector multiplier;
      mutable NodalVector rhs;
    };
  } // namespace

  std::unique_ptr<Projection>
  make_multiplier_projection(std::unique_ptr<const Constraint> constraint,
                             const Mass                       &mass,
                             const NodalVector                &noise,
                             IterationControl                 &control)
  {
    return std::make_unique<MultiplierProjection>(std::move(constraint), mass, noise, control);
  }
} // namespace DGDissipation::internal
