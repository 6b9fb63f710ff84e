#include <deal.II/dofs/dof_tools.h>

#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/trilinos_vector.h>

#include <dg_dissipation/viscous/viscous_operator.h>

#include "test_problem.h"

namespace DGDissipation::Testing
{
  namespace
  {
    /// The unknowns are numbered by component, so a rank owns several ranges.
    auto
    make_vector(const IndexSet &owned)
    {
#ifdef DEAL_II_WITH_TRILINOS
      return TrilinosWrappers::MPI::Vector(owned, MPI_COMM_WORLD);
#else
      std::set<types::global_dof_index> cuts{owned.size()};
      for (const IndexSet &part : Utilities::MPI::all_gather(MPI_COMM_WORLD, owned))
        for (auto range = part.begin_intervals(); range != part.end_intervals(); ++range)
          cuts.insert(*range->begin());
      std::vector<IndexSet> blocks;
      for (auto cut = cuts.begin(); *cut < owned.size(); ++cut)
        blocks.push_back(owned.get_view(*cut, *std::next(cut)));
      return LinearAlgebra::distributed::BlockVector<double>(blocks, MPI_COMM_WORLD);
#endif
    }

    /// Compares the product with a random vector, and the diagonal, with a rank's share of a
    /// matrix.
    template <int dim>
    void
    expect_same_operator(const ViscousOperator<dim> &matrix_free,
                         const FullMatrix<double>   &matrix,
                         const IndexSet             &owned)
    {
      const Vector<double> u = random_vector(matrix.m(), 1);
      Vector<double>       product(u.size());
      Vector<double>       diagonal(u.size());
      matrix.vmult(product, u);
      for (unsigned int i = 0; i < u.size(); ++i)
        diagonal[i] = matrix(i, i);

      auto src = make_vector(owned);
      auto dst = make_vector(owned);
      for (const auto i : owned)
        src[i] = u[i];
      src.compress(VectorOperation::insert);

      const auto expect_result = [&](const Vector<double> &expected) {
        double error = 0;
        for (const auto i : owned)
          error += std::pow(dst[i] - expected[i], 2);
        EXPECT_LT(std::sqrt(error), 1e-11 * expected.l2_norm());
      };
      matrix_free.vmult(dst, src);
      expect_result(sum_over_ranks(product));
      matrix_free.compute_diagonal(dst);
      expect_result(sum_over_ranks(diagonal));
    }

    template <int dim>
    void
    check_operator(const TestProblem<dim> &problem,
                   Shape /*shape*/       = {},
                   Topology /*topology*/ = {})
    {
      expect_same_operator(ViscousOperator<dim>(problem.mapping, problem.dofs, problem.form),
                           problem.assemble(),
                           problem.dofs.locally_owned_dofs());
    }

    /// The reference is C^T A C plus the identity in the constrained rows.
    void
    check_constrained_operator(const TestProblem<2> &problem)
    {
      AffineConstraints<double> constraints;
      DoFTools::make_hanging_node_constraints(problem.dofs, constraints);
      DoFTools::make_periodicity_constraints(problem.dofs, 0, 1, 0, constraints);
      constraints.close();
      ASSERT_GT(constraints.n_constraints(), 0U);

      FullMatrix<double> expansion(IdentityMatrix(problem.dofs.n_dofs()));
      FullMatrix<double> expected(problem.dofs.n_dofs());
      for (const auto &line : constraints.get_lines())
        {
          expansion(line.index, line.index) = 0;
          expected(line.index, line.index)  = 1;
          for (const auto &[column, weight] : line.entries)
            expansion(line.index, column) = weight;
        }
      expected.triple_product(problem.assemble(), expansion, expansion, true, false);
      expect_same_operator(
        ViscousOperator<2>(problem.mapping, problem.dofs, problem.form, constraints),
        expected,
        problem.dofs.locally_owned_dofs());
    }
  } // namespace

  // For HDG, the assembled matrix is the Schur complement of one with explicit facet unknowns.
  TEST(Operator, EqualsTheAssembledMatrixIn1D)
  {
    for_all_problems<1>(check_operator<1>);
  }

  TEST(Operator, EqualsTheAssembledMatrixIn2D)
  {
    for_all_problems<2>(check_operator<2>);
  }

  TEST(Operator, EqualsTheAssembledMatrixIn3D)
  {
    for_all_problems<3>(check_operator<3>);
  }

  TEST(Operator, HasNoLimitOnTheDegree)
  {
    const TestMesh<2> mesh(Shape::cartesian, Topology::regular);
    check_operator(TestProblem<2>(mesh, FE_DGQ<2>(16), Scheme::sip));
  }

  TEST(Operator, AppliesSipToRaviartThomasElements)
  {
    const TestMesh<2> mesh(Shape::curved, Topology::regular);
    check_operator(TestProblem<2>(mesh, FE_RaviartThomasNodal<2>(2), Scheme::sip));
  }

  TEST(SerialOperator, ResolvesConstraints)
  {
    const TestMesh<2> regular(Shape::cartesian, Topology::regular);
    check_constrained_operator(
      TestProblem<2>(regular, FE_RaviartThomasNodal<2>(2), Scheme::hdiv_hdg));
    const TestMesh<2> hanging(Shape::cartesian, Topology::hanging);
    check_constrained_operator(TestProblem<2>(hanging, FE_Q<2>(2), Scheme::conforming));
  }
} // namespace DGDissipation::Testing
