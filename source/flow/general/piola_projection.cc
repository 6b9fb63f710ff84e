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
     * P u is the w in V that solves P_0 W^-1 M (w - u) = 0.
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
        , inverse_box_mass(compute_box_mass(space))
      {
        for (double &entry : inverse_box_mass)
          entry = 1 / entry;

        // The components on the box are those in which W is the identity.
        NodalVector       diagonal(inverse_box_mass), coupling(inverse_box_mass);
        const double     *inverse = inverse_box_mass.begin();
        const std::size_t size    = space.dof_handler.get_fe().n_dofs_per_cell();
        for (std::size_t i = 0; i < diagonal.locally_owned_size(); ++i)
          {
            const std::size_t next    = i - i % size + (i + size / dim) % size;
            diagonal.local_element(i) = mass.factors().diagonal[i] * inverse[i];
            coupling.local_element(i) =
              mass.factors().coupling[i] * std::sqrt(inverse[i] * inverse[next]);
          }
        box->set_metric(diagonal, coupling);

        box->initialize_vector(box_field);
        box->initialize_vector(solution);
        space.initialize_vector(work);
      }

      void
      project(NodalVector &u, const double tolerance) const override
      {
        load_box_field(u);
        const double target = tolerance * std::sqrt(box->inner_product(box_field, box_field));
        if (!std::isfinite(target))
          return;

        // This guess is the solution if u is divergence-free, or if the box is not deformed.
        box->from_nodal(solution, u);
        box->project(solution);

        unsigned int n_iterations = 0;
        box->project_with_metric(solution, box_field, [&](const double residual) {
          control.last_n_iterations = n_iterations;
          if (residual <= target)
            return true;
          if (n_iterations == control.max_iterations)
            report_no_convergence("projection on the deformed box", n_iterations, residual, target);
          ++n_iterations;
          return false;
        });
        box->to_nodal(u, solution);
      }

      void
      compute_pressure(NodalVector &nodal, const NodalVector &force) const override
      {
        NodalVector gradient(force);
        project(gradient, full_accuracy);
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

      const MassMatrix<dim>                    &mass;
      IterationControl                         &control;
      const std::unique_ptr<BoxFlowSystem<dim>> box;

      NodalVector inverse_box_mass;

      mutable NodalVector work;
      mutable NodalVector box_field, solution;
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
