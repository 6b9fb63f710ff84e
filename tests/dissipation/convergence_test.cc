#include <deal.II/dofs/dof_tools.h>

#include <deal.II/lac/diagonal_matrix.h>
#include <deal.II/lac/solver_cg.h>

#include <deal.II/numerics/vector_tools_rhs.h>

#include <dg_dissipation/dissipation/postprocessor.h>
#include <dg_dissipation/viscous/viscous_operator.h>

#include "../viscous/test_problem.h"

namespace DGDissipation::Testing
{
  namespace
  {
    /// (sin(pi x) cos(pi y), cos(pi x) sin(pi y)) times a factor. It has no normal part on the
    /// walls.
    class Wave : public Function<2>
    {
    public:
      explicit Wave(const double factor)
        : Function<2>(2)
        , factor(factor)
      {}

      double
      value(const Point<2> &p, const unsigned int c) const override
      {
        return factor * std::sin(numbers::PI * p[c]) * std::cos(numbers::PI * p[1 - c]);
      }

    private:
      const double factor;
    };

    /// Solves -Laplace u = f on the unit square with Jacobi-preconditioned SolverCG, and splits.
    Dissipation
    solve_and_split(const Scheme scheme, const unsigned int k, const unsigned int n_cells)
    {
      Triangulation<2> triangulation;
      GridGenerator::subdivided_hyper_cube(triangulation, n_cells, 0, 1, true);
      const MappingQ<2> mapping(1);
      DoFHandler<2>     dofs(triangulation);

      AffineConstraints<double> constraints;
      if (scheme == Scheme::sip)
        dofs.distribute_dofs(FESystem<2>(FE_DGQ<2>(k), 2));
      else
        {
          dofs.distribute_dofs(FE_RaviartThomasNodal<2>(k));
          DoFTools::make_zero_boundary_constraints(dofs, constraints);
        }
      constraints.close();

      const Wave     exact(1);
      ViscousForm<2> form;
      form.scheme           = scheme;
      form.penalty          = PenaltyOverH{2 * minimal_penalty(scheme, k)};
      form.boundaries       = {{0, BoundaryType::dirichlet},
                               {1, BoundaryType::dirichlet},
                               {2, BoundaryType::free_slip},
                               {3, BoundaryType::dirichlet}};
      form.dirichlet_values = {{0, &exact}, {1, &exact}, {3, &exact}};
      const ViscousOperator<2> matrix(mapping, dofs, form, constraints);

      Vector<double> u(dofs.n_dofs());
      Vector<double> rhs(u);
      Vector<double> load(u);
      VectorTools::create_right_hand_side(
        mapping, dofs, QGauss<2>(k + 3), Wave(2 * numbers::PI * numbers::PI), rhs, constraints);
      matrix.compute_boundary_load(load);
      rhs += load;

      DiagonalMatrix<Vector<double>> jacobi(u);
      matrix.compute_diagonal(jacobi.get_vector());
      for (double &entry : jacobi.get_vector())
        entry = 1 / entry;
      SolverControl control(5000, 1e-12 * rhs.l2_norm());
      SolverCG<Vector<double>>(control).solve(matrix, u, rhs, jacobi);
      return DissipationPostprocessor<2>(mapping, dofs, form).compute(u);
    }
  } // namespace

  // The numerical part is a square of the error in the energy norm, which is of order h^k.
  TEST(Convergence, NumericalPartFallsWithOrder2k)
  {
    for (const Scheme scheme : {Scheme::sip, Scheme::hdiv_hdg})
      for (const unsigned int k : {1, 2, 3})
        {
          const Dissipation coarse = solve_and_split(scheme, k, 8);
          const Dissipation fine   = solve_and_split(scheme, k, 16);
          EXPECT_GT(std::log2(coarse.numerical / fine.numerical), 2 * k - 0.1) << "k = " << k;
          EXPECT_NEAR(fine.physical, numbers::PI * numbers::PI, 20 * std::pow(16., -2. * k));
        }
  }

  TEST(Convergence, NumericalPartFallsExponentiallyWithTheDegree)
  {
    for (const Scheme scheme : {Scheme::sip, Scheme::hdiv_hdg})
      {
        // The best approximation gains a factor of about (4 k / (pi h))^2 per degree.
        double previous = solve_and_split(scheme, 2, 2).numerical;
        for (const unsigned int k : {4, 6, 8})
          {
            const double numerical = solve_and_split(scheme, k, 2).numerical;
            EXPECT_GT(numerical, 0);
            EXPECT_LT(numerical, 1e-3 * previous) << "k = " << k;
            previous = numerical;
          }
      }
  }
} // namespace DGDissipation::Testing
