#include <dg_dissipation/dissipation/postprocessor.h>

#include "../viscous/test_problem.h"

namespace DGDissipation::Testing
{
  namespace
  {
    template <int dim>
    void
    check_split(const TestProblem<dim> &problem, const LiftingSpace lifting)
    {
      SCOPED_TRACE(lifting == LiftingSpace::gradient ? "gradient" : "tensor-product");
      const FullMatrix<double>            matrix = problem.assemble();
      const DissipationPostprocessor<dim> postprocessor(
        problem.mapping, problem.dofs, problem.form, lifting);
      for (unsigned int seed = 0; seed < 2; ++seed)
        {
          // The second field has a large mean, which a Piola map does not keep constant.
          Vector<double> u = random_vector(problem.dofs.n_dofs(), seed);
          u.add(3. * seed);
          const double expected = Utilities::MPI::sum(matrix.matrix_norm_square(u), MPI_COMM_WORLD);

          const Dissipation split = postprocessor.compute(u);
          EXPECT_NEAR(split.physical + split.numerical, expected, 1e-11 * expected);
          EXPECT_NEAR(split.total(), expected, 1e-11 * expected);
          EXPECT_TRUE(split.physical_per_cell.is_non_negative());
          EXPECT_TRUE(split.numerical_per_cell.is_non_negative());
          EXPECT_NEAR(Utilities::MPI::sum(split.physical_per_cell.l1_norm(), MPI_COMM_WORLD),
                      split.physical,
                      1e-11 * expected);
          EXPECT_NEAR(Utilities::MPI::sum(split.numerical_per_cell.l1_norm(), MPI_COMM_WORLD),
                      split.numerical,
                      1e-11 * expected);

          const Scheme scheme = problem.form.scheme;
          EXPECT_EQ(split.numerical == 0, scheme == Scheme::conforming);
          EXPECT_EQ(std::abs(split.physical - split.physical_broken) < 1e-14 * expected,
                    scheme == Scheme::conforming || scheme == Scheme::nip);
        }
    }

    template <int dim>
    void
    check_both_liftings(TestProblem<dim> &problem, const Shape shape, const Topology topology)
    {
      check_split(problem, LiftingSpace::gradient);

      const bool is_affine =
        shape != Shape::curved && shape != Shape::flat_curved &&
        (topology == Topology::regular || topology == Topology::hanging || dim != 2);
      if (problem.form.scheme == Scheme::sip ||
          (problem.form.scheme == Scheme::hdiv_hdg && is_affine))
        {
          // Raise lambda until the cell that needs it most has just enough.
          const Vector<double> have   = problem.constants_of(LiftingSpace::gradient);
          const Vector<double> need   = problem.constants_of(LiftingSpace::tensor_product);
          double               factor = 0;
          for (unsigned int i = 0; i < have.size(); ++i)
            if (have[i] > 0)
              factor = std::max(factor, need[i] / have[i]);
          problem.lambda *= Utilities::MPI::max(factor, MPI_COMM_WORLD);
          problem.form.penalty = ShapeAdaptedPenalty{problem.lambda};
          check_split(problem, LiftingSpace::tensor_product);
        }
    }
  } // namespace

  TEST(Split, AddsUpAndIsNonNegativeIn1D)
  {
    for_all_problems<1>(check_both_liftings<1>);
  }

  TEST(Split, AddsUpAndIsNonNegativeIn2D)
  {
    for_all_problems<2>(check_both_liftings<2>);
  }

  TEST(Split, AddsUpAndIsNonNegativeIn3D)
  {
    for_all_problems<3>(check_both_liftings<3>);
  }

  TEST(Split, HoldsAtHigherDegreesIn3D)
  {
    const TestMesh<3> mesh(Shape::curved, Topology::rotated);
    check_split(TestProblem<3>(mesh, FE_RaviartThomasNodal<3>(2), Scheme::hdiv_hdg),
                LiftingSpace::gradient);
    check_split(TestProblem<3>(mesh, FE_Q<3>(3), Scheme::sip), LiftingSpace::gradient);
  }
} // namespace DGDissipation::Testing
