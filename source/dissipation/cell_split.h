#ifndef dg_dissipation_dissipation_cell_split_h
#define dg_dissipation_dissipation_cell_split_h

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <vector>

#include "base/lanes.h"
#include "viscous/cell_problem.h"

namespace DGDissipation::internal
{
  /// Squared L2 norms on a batch of cells.
  struct CellNorms
  {
    Simd flux       = 0.;
    Simd lifting    = 0.;
    Simd gradient   = 0.;
    Simd curl       = 0.;
    Simd divergence = 0.;
  };

  /// Computes the lifting L and the flux grad u - L on one batch of cells after another.
  template <int dim, int n_components>
  class CellSplit
  {
  public:
    CellSplit(const BrokenSpace<dim>        &space,
              const CellPreconditioner<dim> &preconditioner,
              const LiftingSpace             lifting,
              const bool                     needs_flux)
      : problem(space, preconditioner, lifting)
      , space(space)
      , needs_flux(needs_flux)
      , corrects_norm(lifting == LiftingSpace::gradient)
      // The errors of the norms are quadratic in that of the lifting, given the correction below.
      , tolerance(corrects_norm && !needs_flux ? 1e-7 : 1e-13)
      , solution(problem.size)
      , residual(problem.size)
    {}

    /// Without @p loads the lifting is zero.
    CellNorms
    compute(const unsigned int batch, const NodalVector &u, const std::vector<NodalVector> &loads)
    {
      auto &cell = problem.cell;
      problem.reinit(batch);
      if (!loads.empty())
        problem.read(loads, residual.data());

      // The exact lifting has (L, grad u) = (u - u^, grad u n), which is the load tested with u. So
      // on a brick the norms need no L, and elsewhere the residual says what the iterate lacks.
      const bool skips_lifting =
        !needs_flux && (loads.empty() || (corrects_norm && problem.is_direct()));
      CellNorms norms;
      if (loads.empty())
        problem.tensors.fill();
      else if (skips_lifting)
        norms.lifting = problem.squared_norm_of_solution(residual.data());
      else
        lift();

      cell.read_dof_values(u);
      if (!loads.empty() && corrects_norm && (skips_lifting || !problem.is_direct()))
        norms.flux = -2. * inner(cell.begin_dof_values(), residual.data(), problem.size);

      cell.evaluate(dealii::EvaluationFlags::gradients);
      for (unsigned int q = 0; q < cell.n_q_points; ++q)
        {
          const auto gradient = cell.get_gradient(q);
          const Simd weight   = cell.JxW(q);
          norms.gradient += weight * inner(gradient, gradient);
          if (!skips_lifting)
            {
              auto &tensor = problem.tensors[q];
              norms.lifting += weight * inner(tensor, tensor);
              tensor = gradient - tensor;
              norms.flux += weight * inner(tensor, tensor);
            }

          if constexpr (n_components > 1)
            {
              norms.divergence += weight * dealii::Utilities::fixed_power<2>(trace(gradient));
              for (unsigned int i = 0; i < dim; ++i)
                for (unsigned int j = 0; j < i; ++j)
                  norms.curl +=
                    weight * dealii::Utilities::fixed_power<2>(gradient[i][j] - gradient[j][i]);
            }
        }
      if (skips_lifting)
        {
          norms.flux += norms.gradient + norms.lifting;
          norms.flux = std::max(norms.flux, Simd(0.));
        }
      return norms;
    }

    /// Projects the flux of the last batch into Q_p on the unit cell, one vector per column.
    void
    store_flux(std::vector<NodalVector> &columns)
    {
      const auto        &shape = space.matrix_free().get_shape_info().data.front();
      const unsigned int n     = shape.fe_degree + 1;
      const unsigned int n_q   = shape.n_q_points_1d;

      const dealii::QGauss<1> nodes(n);
      const auto basis = dealii::Polynomials::generate_complete_Lagrange_basis(nodes.get_points());
      std::vector<double> entries;
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int q = 0; q < n_q; ++q)
          entries.push_back(basis[i].value(shape.quadrature.point(q)[0]) *
                            shape.quadrature.weight(q) / nodes.weight(i));
      const Matrix1D projection{entries.data(), n, n_q, n_q, 1};

      auto                       &cell = problem.cell;
      dealii::AlignedVector<Simd> values(3 * cell.n_q_points);
      for (unsigned int d = 0; d < dim; ++d)
        {
          for (unsigned int c = 0; c < n_components; ++c)
            {
              for (unsigned int q = 0; q < cell.n_q_points; ++q)
                values[q] = component<n_components>(problem.tensors[q], c)[d];
              apply_tensor_product({{projection, projection, projection}},
                                   dim,
                                   values.data(),
                                   cell.begin_dof_values() + c * cell.dofs_per_component,
                                   values.data() + cell.n_q_points);
            }
          cell.set_dof_values(columns[d]);
        }
    }

    /// Whether all cell problems so far were solved.
    bool converged = true;

  private:
    void
    lift()
    {
      if (!problem.solve(solution.data(), residual.data(), tolerance))
        converged = false;
      problem.evaluate(solution.data());
    }

    CellProblem<dim, n_components> problem;
    const BrokenSpace<dim>        &space;
    const bool                     needs_flux;
    const bool                     corrects_norm;
    const double                   tolerance;
    dealii::AlignedVector<Simd>    solution;
    dealii::AlignedVector<Simd>    residual;
  };
} // namespace DGDissipation::internal

#endif
