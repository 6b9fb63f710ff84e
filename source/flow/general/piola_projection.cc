#include <cmath>

#include "flow/box/box_system.h"
#include "flow/general/projection.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /**
     * Under the Piola map the divergence-free space V does not depend on the geometry, and only the
     * mass matrix M does. With the mass matrix W and the projection P_0 of the undeformed box,
     * P u is the w in V that solves W P_0 W^-1 M (w - u) = 0. Conjugate gradients, preconditioned
     * with W^-1, keep each iterate in V, and converge at a rate that the deformation alone sets.
     */
    template <int dim>
    class PiolaProjection : public Projection
    {
    public:
      PiolaProjection(const Mesh<dim>        &mesh,
                      const BrokenSpace<dim> &space,
                      const MassMatrix<dim>  &mass,
                      const SchemeSettings   &scheme,
                      IterationControl       &control)
        : mass(mass)
        , control(control)
        , box(make_box_system(mesh, space.dof_handler, scheme))
        , box_mass(compute_box_mass(space))
      {
        box->initialize_vector(box_field);
        space.initialize_vector(work);
        space.initialize_vector(inverse_box_mass);
        for (std::size_t i = 0; i < box_mass.locally_owned_size(); ++i)
          inverse_box_mass.local_element(i) = 1 / box_mass.local_element(i);
      }

      void
      project(NodalVector &u) const override
      {
        mass.vmult(work, u);
        const double scale = work.l2_norm();
        if (!std::isfinite(scale))
          return;

        const PreconditionedMatrix system{[this](NodalVector &dst, const NodalVector &src) {
                                            load_box_field(src);
                                            box->project(box_field);
                                            box->to_nodal(dst, box_field);
                                            dst.scale(box_mass);
                                          },
                                          [this](NodalVector &dst, const NodalVector &src) {
                                            dst = src;
                                            dst.scale(inverse_box_mass);
                                          }};
        NodalVector                rhs;
        rhs.reinit(u, true);
        system.matrix(rhs, u);

        // This guess is the solution if u is divergence-free, or if the box is not deformed.
        box->from_nodal(box_field, u);
        box->project(box_field);
        box->to_nodal(u, box_field);
        system.solve(u, rhs, tolerance * scale, control, "projection on the deformed box");
      }

      void
      compute_pressure(NodalVector &nodal, const NodalVector &force) const override
      {
        NodalVector gradient(force);
        project(gradient);
        gradient.sadd(-1, 1, force);
        load_box_field(gradient);
        box->compute_pressure(nodal, box_field);
      }

      void
      precondition(NodalVector &u, const LinearMap &, double radius, double factor) const override
      {
        // The undeformed box leaves a condition number of this order, so it has to remove more.
        constexpr double useful_stiffness = 10;
        if (factor * radius < useful_stiffness)
          return;

        load_box_field(u);
        box->project(box_field);
        box->precondition_stiff_terms(box_field, factor);
        box->to_nodal(u, box_field);
      }

    private:
      /// box_field = W^-1 M u.
      void
      load_box_field(const NodalVector &u) const
      {
        mass.vmult(work, u);
        work.scale(inverse_box_mass);
        box->from_nodal(box_field, work);
      }

      const MassMatrix<dim>                 &mass;
      IterationControl                      &control;
      const std::unique_ptr<FlowSystem<dim>> box;

      const NodalVector box_mass;
      NodalVector       inverse_box_mass;

      mutable NodalVector work;
      mutable NodalVector box_field;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<Projection>
  make_piola_projection(const Mesh<dim>        &mesh,
                        const BrokenSpace<dim> &space,
                        const MassMatrix<dim>  &mass,
                        const SchemeSettings   &scheme,
                        IterationControl       &control)
  {
    return std::make_unique<PiolaProjection<dim>>(mesh, space, mass, scheme, control);
  }

  template std::unique_ptr<Projection>
  make_piola_projection(const Mesh<2> &,
                        const BrokenSpace<2> &,
                        const MassMatrix<2> &,
                        const SchemeSettings &,
                        IterationControl &);
  template std::unique_ptr<Projection>
  make_piola_projection(const Mesh<3> &,
                        const BrokenSpace<3> &,
                        const MassMatrix<3> &,
                        const SchemeSettings &,
                        IterationControl &);
} // namespace DGDissipation::internal
