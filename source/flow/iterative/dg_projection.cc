#include "flow/iterative/dg_projection.h"

#include <cmath>

namespace DGDissipation::internal
{
  namespace
  {
    class DGProjection : public Projection
    {
    public:
      DGProjection(std::unique_ptr<const PressureCoupling> given,
                   const Mass                             &mass,
                   const NodalVector                      &noise,
                   IterationControl                       &control)
        : coupling(std::move(given))
        , mass(mass)
        , control(control)
        , work(noise)
      {
        coupling->initialize_pressure(pressure);
        coupling->initialize_pressure(rhs);

        coupling->apply_divergence(rhs, work);
        divergence_gain = rhs.l2_norm() / std::sqrt(mass.inner_product(work, work));
      }

      void
      project(NodalVector &u, const double tolerance) const override
      {
        solve_for_pressure(u, tolerance);
        apply_gradient(work, pressure);
        u -= work;
      }

      void
      compute_pressure(NodalVector &nodal, const NodalVector &force) const override
      {
        solve_for_pressure(force, full_accuracy);
        coupling->interpolate(nodal, pressure);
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
                                             }};

        // The degree leaves an error of 2 / e^4. An odd one stays positive beyond the interval.
        const double highest = 1 + factor * radius;
        const auto   degree  = static_cast<unsigned int>(2 * std::sqrt(highest)) | 1U;

        NodalVector load(u);
        mass.vmult(load, u);
        helmholtz.relax(u, load, {degree, 1, highest}, true);
        project(u, full_accuracy);
      }

    private:
      /// dst = M^-1 B^T p.
      void
      apply_gradient(NodalVector &dst, const NodalVector &p) const
      {
        coupling->apply_gradient(dst, p);
        mass.apply_inverse(dst, dst);
      }

      void
      solve_for_pressure(const NodalVector &u, const double tolerance) const
      {
        pressure           = 0;
        const double scale = divergence_gain * std::sqrt(mass.inner_product(u, u));
        if (!std::isfinite(scale))
          return;

        const PreconditionedMatrix poisson{[this](NodalVector &dst, const NodalVector &src) {
                                             apply_gradient(work, src);
                                             coupling->apply_divergence(dst, work);
                                           },
                                           [this](NodalVector &dst, const NodalVector &src) {
                                             coupling->precondition(dst, src);
                                           }};
        coupling->apply_divergence(rhs, u);
        poisson.solve(pressure, rhs, tolerance * scale, control, "pressure solver");
      }

      const std::unique_ptr<const PressureCoupling> coupling;
      const Mass                                   &mass;
      IterationControl                             &control;

      /// |B u| for a rough field u of norm one, to which the residual is compared.
      double divergence_gain = 0;

      mutable NodalVector work;
      mutable NodalVector pressure;
      mutable NodalVector rhs;
    };
  } // namespace

  std::unique_ptr<Projection>
  make_dg_projection(std::unique_ptr<const PressureCoupling> coupling,
                     const Mass                             &mass,
                     const NodalVector                      &noise,
                     IterationControl                       &control)
  {
    return std::make_unique<DGProjection>(std::move(coupling), mass, noise, control);
  }
} // namespace DGDissipation::internal
