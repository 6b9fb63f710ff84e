#include "flow/iterative/linear_solvers.h"

#include <deal.II/dofs/dof_accessor.h>

#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>

#include <algorithm>
#include <random>


#include "base/errors.h"
#include "base/text.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// Shows a LinearMap to deal.II's solvers.
    class MapAsMatrix : public compatibility::Observable
    {
    public:
      explicit MapAsMatrix(const LinearMap &map)
        : map(map)
      {}

      void
      vmult(NodalVector &dst, const NodalVector &src) const
      {
        map(dst, src);
      }

    private:
      const LinearMap &map;
    };
  } // namespace


  void
  PreconditionedMatrix::solve(NodalVector       &x,
                              const NodalVector &rhs,
                              const double       tolerance,
                              IterationControl  &control,
                              const std::string &name) const
  {
    const NodalVector guess(x);
    SolverControl     solver_control(control.max_iterations, tolerance, false, false);
    solver_control.enable_history_data();
    try
      {
        SolverCG<NodalVector> solver(solver_control);
        if (preconditioner)
          solver.solve(MapAsMatrix(matrix), x, rhs, MapAsMatrix(preconditioner));
        else
          solver.solve(MapAsMatrix(matrix), x, rhs, PreconditionIdentity());
      }
    catch (const SolverControl::NoConvergence &failure)
      {
        // On a singular matrix, an iteration that round-off stops just short of its goal diverges.
        const std::vector<double> &residuals = solver_control.get_history_data();
        const double               best = *std::min_element(residuals.begin(), residuals.end());
        if (!(best < 100 * tolerance) || failure.last_residual < 100 * best)
          throw RunError("The " + name + " did not converge: after " +
                         std::to_string(failure.last_step) + " iterations its residual is " +
                         to_text(failure.last_residual, 6) + ", and it must be " +
                         to_text(tolerance, 6) + ". The cells may be too distorted.");
        x = guess;
        return solve(x, rhs, 2 * best, control, name);
      }
    control.last_n_iterations = solver_control.last_step();
  }

  double
  PreconditionedMatrix::largest_eigenvalue(const NodalVector &noise) const
  {
    constexpr unsigned int n_iterations = 20;
    constexpr double       margin       = 1.05;

    // The matrix may be singular, so the right-hand side has to come from its range.
    NodalVector rhs(noise), x(noise), image(noise);
    matrix(rhs, noise);
    if (rhs.l2_norm() == 0)
      return 0;

    // The Rayleigh quotient stands in if conjugate gradients end after one step with no Ritz value.
    preconditioner(x, rhs);
    matrix(image, x);
    double largest = (x * image) / (x * rhs);

    IterationNumberControl control(n_iterations, 1e-7 * rhs.l2_norm(), false, false);
    SolverCG<NodalVector>  solver(control);
    solver.connect_eigenvalues_slot([&largest](const std::vector<double> &ritz_values) {
      for (const double value : ritz_values)
        largest = std::max(largest, value);
    });
    x = 0;
    solver.solve(MapAsMatrix(matrix), x, rhs, MapAsMatrix(preconditioner));
    return margin * largest;
  }

  void
  PreconditionedMatrix::relax(NodalVector       &x,
                              const NodalVector &rhs,
                              const Chebyshev   &polynomial,
                              const bool         from_zero) const
  {
    using Iteration = PreconditionChebyshev<MapAsMatrix, NodalVector, MapAsMatrix>;

    Iteration::AdditionalData data;
    data.degree              = polynomial.degree;
    data.max_eigenvalue      = polynomial.highest_eigenvalue;
    data.smoothing_range     = polynomial.highest_eigenvalue / polynomial.lowest_eigenvalue;
    data.eig_cg_n_iterations = 0;
    data.preconditioner      = std::make_shared<MapAsMatrix>(preconditioner);

    const MapAsMatrix wrapped_matrix(matrix);
    Iteration         iteration;
    iteration.initialize(wrapped_matrix, data);
    if (from_zero)
      iteration.vmult(x, rhs);
    else
      iteration.step(x, rhs);
  }

  template <int dim>
  void
  fill_with_noise(const DoFHandler<dim> &dofs, NodalVector &noise)
  {
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          std::minstd_rand   random(std::hash<std::string>()(cell->id().to_string()));
          const unsigned int size = cell->get_fe().n_dofs_per_cell();
          std::generate_n(noise.begin() + place_of(cell) * size, size, [&] {
            return std::uniform_real_distribution<double>(-1, 1)(random);
          });
        }
  }

  template void
  fill_with_noise(const DoFHandler<2> &, NodalVector &);
  template void
  fill_with_noise(const DoFHandler<3> &, NodalVector &);
} // namespace DGDissipation::internal
