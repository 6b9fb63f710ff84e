// Runs the code samples of the manual, which doc_samples.cmake extracts.

#include <deal.II/lac/diagonal_matrix.h>
#include <deal.II/lac/solver_cg.h>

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
  TEST_F(DocSamples, Readme)
  {
#include "samples/README_1.inc"
    EXPECT_NEAR(1600 * split.physical, 2 * k * k, 1e-11);
    EXPECT_NEAR(1600 * split.numerical, 2 * (2 * k * (k + 1) - k * k), 1e-11);
  }

  TEST_F(DocSamples, Reuse)
  {
#include "samples/reuse_1.inc"
    EXPECT_NEAR(1600 * split.total(), 2 * 2 * k * (k + 1), 1e-11);
    EXPECT_EQ(flux.values.size(), dim * solution.size());

    const auto total = [&] {
      return DissipationPostprocessor<dim>(mapping, dof_handler, form).compute(solution).total();
    };
#include "samples/reuse_2.inc"
    EXPECT_NEAR(1600 * total(), 2 * 2 * (k + 1) * (k + 1) * 2.5, 1e-11);

#include "samples/reuse_3.inc"
    EXPECT_NEAR(1600 * total(), 2 * k * (k + 1), 1e-11);

    form.penalty = std::monostate();
#include "samples/reuse_4.inc"
    EXPECT_NEAR(1600 * total(), 2 * k * (k + 1), 1e-11);
    EXPECT_EQ(constants[0], k * (k + 1));

    form.penalty = PenaltyOverH{k * (k + 1.)};
    VectorType rhs(solution.size());
    ViscousOperator<dim>(mapping, dof_handler, form).vmult(rhs, solution);
    solution = 0;
#include "samples/reuse_5.inc"
    solution.add(-1);
    EXPECT_LT(solution.linfty_norm(), 1e-8);
  }
} // namespace DGDissipation::Testing
