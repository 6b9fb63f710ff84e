// The schemes that are defined by a lifting: LDG, BR1, BR2, and HDG on Q_k.

#include <deal.II/fe/fe_face.h>

#include <dg_dissipation/dissipation/postprocessor.h>

#include "../viscous/test_problem.h"
#include "lifted_matrix.h"

namespace DGDissipation::Testing
{
  namespace
  {
    /// A random field and trace that do not depend on the partition.
    template <int dim>
    struct LiftedProblem
    {
      LiftedProblem(const Shape        shape,
                    const Topology     topology,
                    const unsigned int n_components,
                    MPI_Comm           communicator)
        : mesh(shape, topology, communicator)
        , dofs(*mesh.triangulation)
        , trace_dofs(*mesh.triangulation)
      {
        dofs.distribute_dofs(FESystem<dim>(FE_DGQ<dim>(degree), n_components));
        trace_dofs.distribute_dofs(FESystem<dim>(FE_FaceQ<dim>(degree), n_components));
        u.reinit(dofs.n_dofs());
        trace.reinit(trace_dofs.n_dofs());
        for (auto cell = dofs.begin_active(), facets = trace_dofs.begin_active();
             cell != dofs.end();
             ++cell, ++facets)
          if (cell->is_locally_owned())
            {
              const auto seed = std::hash<std::string>()(cell->id().to_string());
              cell->set_dof_values(random_vector(dofs.get_fe().n_dofs_per_cell(), seed), u);

              std::vector<types::global_dof_index> indices(trace_dofs.get_fe().n_dofs_per_face());
              for (const auto &face : facets->face_iterators())
                {
                  face->get_dof_indices(indices);
                  for (unsigned int i = 0; i < indices.size(); ++i)
                    trace[indices[i]] = std::sin(i * i + 40 * face->center().norm());
                }
            }
      }

      std::vector<Tensor<1, dim>>
      trace_on(const typename DoFHandler<dim>::active_cell_iterator &cell,
               const unsigned int                                    f,
               const Quadrature<dim - 1>                            &rule) const
      {
        const auto       &element = trace_dofs.get_fe();
        FEFaceValues<dim> face(*mesh.mapping, element, rule, update_values);
        face.reinit(typename DoFHandler<dim>::active_cell_iterator(
                      &cell->get_triangulation(), cell->level(), cell->index(), &trace_dofs),
                    f);
        std::vector<Vector<double>> values(face.n_quadrature_points,
                                           Vector<double>(element.n_components()));
        face.get_function_values(trace, values);

        std::vector<Tensor<1, dim>> result(values.size());
        for (unsigned int q = 0; q < values.size(); ++q)
          for (unsigned int c = 0; c < element.n_components(); ++c)
            result[q][c] = values[q][c];
        return result;
      }

      static constexpr unsigned int degree = dim == 2 ? 2 : 1;

      TestMesh<dim>   mesh;
      DoFHandler<dim> dofs, trace_dofs;
      Vector<double>  u, trace;
    };

    template <int dim>
    void
    check_own_lifting(const LiftedProblem<dim> &serial,
                      const LiftedProblem<dim> &parallel,
                      ViscousForm<dim>          form,
                      const double              penalty)
    {
      SCOPED_TRACE(testing::Message()
                   << dim << "D, scheme " << int(form.scheme) << ", stress " << int(form.stress));
      form.penalty = PenaltyOverH{penalty};
      if (form.scheme == Scheme::br2)
        form.penalty = ConstantPenalty{penalty};

      const LiftedMatrix<dim> reference(*serial.mesh.mapping,
                                        serial.dofs,
                                        form,
                                        penalty,
                                        [&](const auto &cell, const unsigned int f) {
                                          return serial.trace_on(cell, f, rule_of<dim - 1>(form));
                                        });
      Vector<double>          u = serial.u;
      u.grow_or_shrink(u.size() + 1);
      u[serial.u.size()]     = 1;
      const double physical  = reference.physical.matrix_norm_square(u);
      const double numerical = reference.numerical.matrix_norm_square(u);

      const DissipationPostprocessor<dim> postprocessor(
        *parallel.mesh.mapping, parallel.dofs, form);
      const Dissipation split =
        form.scheme == Scheme::hdg ?
          postprocessor.compute(parallel.u, parallel.trace_dofs, parallel.trace) :
          postprocessor.compute(parallel.u);
      EXPECT_NEAR(split.physical, physical, 1e-11 * physical);
      EXPECT_NEAR(split.numerical, numerical, 1e-11 * numerical);
      EXPECT_NEAR(split.total(), physical + numerical, 1e-11 * (physical + numerical));
      EXPECT_TRUE(split.numerical_per_cell.is_non_negative());
    }

    template <int dim>
    void
    check_own_liftings(const Shape            shape,
                       const Topology         topology,
                       const unsigned int     n_components,
                       const Stress           stress,
                       const FaceViscosity    mean,
                       const QuadratureFamily family       = QuadratureFamily::gauss,
                       const unsigned int     extra_points = 0)
    {
      const LiftedProblem<dim> serial(shape, topology, n_components, MPI_COMM_SELF);
      const LiftedProblem<dim> parallel(shape, topology, n_components, MPI_COMM_WORLD);

      ViscousForm<dim> form;
      form.viscosity          = 0.3;
      form.boundaries         = serial.mesh.boundaries();
      form.n_q_points_1d      = serial.degree + 1 + extra_points;
      form.quadrature         = family;
      form.stress             = stress;
      form.variable_viscosity = rough_viscosity<dim>;
      form.face_viscosity     = mean;

      form.scheme = Scheme::hdg;
      check_own_lifting(serial, parallel, form, 0.7);
      form.scheme = Scheme::br2;
      check_own_lifting(
        serial, parallel, form, minimal_penalty<dim>(Scheme::br2, serial.degree, stress));

      // BR1, and then a trace that leans to one side.
      form.scheme = Scheme::ldg;
      check_own_lifting(serial, parallel, form, 0);
      form.trace_weight = [](const Face<dim> &face) {
        return face.cell->id() < face.neighbor->id() ? 0.9 : 0.1;
      };
      form.normal_penalty_factor = n_components;
      check_own_lifting(serial, parallel, form, 0.7);
    }
  } // namespace

  TEST(OwnLiftings, EqualTheirDefinitionIn2D)
  {
    check_own_liftings<2>(
      Shape::cartesian, Topology::hanging, 1, Stress::gradient, FaceViscosity::own);
    for (const Topology topology : {Topology::hanging, Topology::rotated_hanging})
      for (const int i : {0, 1, 2})
        check_own_liftings<2>(Shape::curved, topology, 2, Stress(i), FaceViscosity(i));
  }

  TEST(OwnLiftings, EqualTheirDefinitionWithOtherRules)
  {
    const auto lobatto = QuadratureFamily::gauss_lobatto;
    for (const auto &[family, extra] :
         {std::pair(lobatto, 0U), {lobatto, 1U}, {QuadratureFamily::gauss, 2U}})
      {
        check_own_liftings<2>(Shape::curved,
                              Topology::rotated_hanging,
                              2,
                              Stress::deviatoric,
                              FaceViscosity::harmonic,
                              family,
                              extra);
        check_own_liftings<3>(
          Shape::curved, Topology::hanging, 1, Stress::gradient, FaceViscosity::own, family, extra);
      }
  }

  TEST(OwnLiftings, EqualTheirDefinitionIn3D)
  {
    check_own_liftings<3>(
      Shape::skewed, Topology::rotated, 1, Stress::gradient, FaceViscosity::own);
    for (const int i : {0, 1, 2})
      check_own_liftings<3>(Shape::curved,
                            i == 1 ? Topology::rotated_hanging : Topology::hanging,
                            3,
                            Stress(i),
                            FaceViscosity(2 - i));
  }
} // namespace DGDissipation::Testing
