// Runs the code samples of the manual, which doc_samples.cmake extracts.

#include <deal.II/fe/fe_face.h>

#include <deal.II/lac/diagonal_matrix.h>
#include <deal.II/lac/solver_cg.h>

#include <dg_dissipation/dissipation/form_check.h>
#include <dg_dissipation/dissipation/postprocessor.h>
#include <dg_dissipation/viscous/viscous_operator.h>

#include "../viscous/test_problem.h"

namespace DGDissipation::Testing
{
  /// The field 1 on 2 x 2 unit squares, periodic along x. Only the boundary at y = 0 sees it.
  class DocSamples : public testing::Test
  {
  protected:
    using VectorType = Vector<double>;

    static constexpr int dim = 2;
    static constexpr int k   = 2;

    DocSamples()
      : dof_handler(triangulation)
    {
      GridGenerator::subdivided_hyper_cube(triangulation, 2, 0, 2, true);
      make_periodic(triangulation, 1);
      dof_handler.distribute_dofs(FE_DGQ<dim>(k));
      solution.reinit(dof_handler.n_dofs());
      solution = 1;
    }

    Triangulation<dim> triangulation;
    MappingQ<dim>      mapping{1};
    DoFHandler<dim>    dof_handler;
    VectorType         solution;
  };

  // The boundary has the length 2, and each unit of it lifts to a tensor with the norm k.
  TEST_F(DocSamples, Reuse)
  {
#include "samples/reuse_1.inc"
    EXPECT_NEAR(1600 * split.physical, 2 * k * k, 1e-11);
    EXPECT_NEAR(1600 * split.total(), 2 * 2 * k * (k + 1), 1e-11);
    EXPECT_EQ(flux.values.size(), dim * solution.size());

    const auto total = [&] {
      return DissipationPostprocessor<dim>(mapping, dof_handler, form).compute(solution).total();
    };
#include "samples/reuse_3.inc"
    EXPECT_NEAR(1600 * total(), 2 * k * (k + 1), 1e-11);
    EXPECT_EQ(constants[0], k * (k + 1));

    Table<2, double> table(4, (k + 1) * (k + 1));
    table.fill(3.);
#include "samples/reuse_4.inc"
    EXPECT_NEAR(1600 * total(), 3 * 2 * k * (k + 1), 1e-11);
    form.variable_viscosity = nullptr;

#include "samples/recipes_2.inc"
    EXPECT_NEAR(1600 * total(), 2 * k * (k + 1), 1e-11);
#include "samples/recipes_1.inc"
    EXPECT_NEAR(1600 * total(), 2 * 2 * k * (k + 1), 1e-11);

    VectorType rhs(solution.size());
    ViscousOperator<dim>(mapping, dof_handler, form).vmult(rhs, solution);
    solution = 0;
#include "samples/reuse_6.inc"
    solution.add(-1);
    EXPECT_LT(solution.linfty_norm(), 1e-8);

#include "samples/reuse_2.inc"
    EXPECT_NEAR(check.difference, 0, 1e-12);

    const double beta = 3;
    solution          = 1;
#include "samples/reuse_5.inc"
    EXPECT_NEAR(total(), 2 * beta, 1e-11);
  }

  // The cells at the wall have the ratio 2.5. Of the field (1, 1), the normal part counts twice.
  TEST_F(DocSamples, ExaDG)
  {
    dof_handler.distribute_dofs(FESystem<dim>(FE_DGQ<dim>(k), dim));
    solution.reinit(dof_handler.n_dofs());
    solution = 1;
    Table<2, double> in_cells(4, (k + 1) * (k + 1));
    Table<3, double> on_faces(4, 2 * dim, (k + 1) * (k + 1));
    in_cells.fill(5.);
    on_faces.fill(7.);

    ViscousForm<dim> form;
    form.boundaries = {{2, BoundaryType::dirichlet}, {3, BoundaryType::neumann}};
#include "samples/recipes_3.inc"
    EXPECT_NEAR(DissipationPostprocessor<dim>(mapping, dof_handler, form).compute(solution).total(),
                2 * 7 * (2 * (k + 1) * (k + 1) * 2.5) * (1 + 2),
                1e-10);
  }

  // The field is one and its trace zero. Along each axis of a cell that lifts to 12 x - 6.
  TEST_F(DocSamples, Step51)
  {
    DoFHandler<dim> local_dofs(triangulation), trace_dofs(triangulation);
    local_dofs.distribute_dofs(FESystem<dim>(FE_DGQ<dim>(k), dim, FE_DGQ<dim>(k), 1));
    trace_dofs.distribute_dofs(FE_FaceQ<dim>(k));
    VectorType       local_solution(local_dofs.n_dofs());
    const VectorType trace(trace_dofs.n_dofs());
    local_solution = 1;

    ViscousForm<dim> form;
#include "samples/recipes_4.inc"
    EXPECT_NEAR(split.physical, 4 * 2 * 12, 1e-11);
    EXPECT_NEAR(split.numerical, 4 * 4 * 5, 1e-11);
  }
} // namespace DGDissipation::Testing
