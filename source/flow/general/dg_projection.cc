#include <cmath>

#include "flow/general/pressure_gradient.h"
#include "flow/general/pressure_multigrid.h"
#include "flow/general/projection.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// P u = u - M^-1 B^T p, where B M^-1 B^T p = B u.
    template <int dim>
    class DGProjection : public Projection
    {
    public:
      DGProjection(const BrokenSpace<dim> &space,
                   const BrokenSpace<dim> &pressure_space,
                   const MassMatrix<dim>  &mass,
                   const MeshSettings     &mesh_settings,
                   IterationControl       &control)
        : mass(mass)
        , control(control)
        , gradient(space)
        , multigrid(pressure_space, mesh_settings)
        , work(make_noise(space))
      {
        gradient.initialize_pressure(pressure);
        gradient.initialize_pressure(rhs);

        apply_divergence(rhs, work);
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
        gradient.interpolate(work, pressure);
        nodal.copy_locally_owned_data_from(work);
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
        gradient.vmult(dst, p);
        mass.apply_inverse(dst, dst);
      }

      /// dst = B u, without the round-off that conjugate gradients could never remove.
      void
      apply_divergence(NodalVector &dst, const NodalVector &u) const
      {
        gradient.Tvmult(dst, u);
        dst.add(-dst.mean_value());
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
                                             apply_divergence(dst, work);
                                           },
                                           [this](NodalVector &dst, const NodalVector &src) {
                                             multigrid.vmult(dst, src);
                                           }};
        apply_divergence(rhs, u);
        poisson.solve(pressure, rhs, tolerance * scale, control, "pressure solver");
      }

      const MassMatrix<dim>       &mass;
      IterationControl            &control;
      const PressureGradient<dim>  gradient;
      const PressureMultigrid<dim> multigrid;

      /// |B u| for a rough field u of norm one, to which the residual is compared.
      double divergence_gain = 0;

      mutable NodalVector work;
      mutable NodalVector pressure;
      mutable NodalVector rhs;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<Projection>
  make_dg_projection(const BrokenSpace<dim> &space,
                     const BrokenSpace<dim> &pressure_space,
                     const MassMatrix<dim>  &mass,
                     const MeshSettings     &mesh_settings,
                     IterationControl       &control)
  {
    return std::make_unique<DGProjection<dim>>(space, pressure_space, mass, mesh_settings, control);
  }

  template std::unique_ptr<Projection>
  make_dg_projection(const BrokenSpace<2> &,
                     const BrokenSpace<2> &,
                     const MassMatrix<2> &,
                     const MeshSettings &,
                     IterationControl &);
  template std::unique_ptr<Projection>
  make_dg_projection(const BrokenSpace<3> &,
                     const BrokenSpace<3> &,
                     const MassMatrix<3> &,
                     const MeshSettings &,
                     IterationControl &);
} // namespace DGDissipation::internal
