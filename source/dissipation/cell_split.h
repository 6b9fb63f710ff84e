#ifndef dg_dissipation_dissipation_cell_split_h
#define dg_dissipation_dissipation_cell_split_h

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <vector>

#include "base/lanes.h"
#include "viscous/cell_problem.h"
#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
  /// Squared norms on a batch of cells. The first three have the weight nu C.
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
    CellSplit(const NodalForm<dim>          &form,
              const CellPreconditioner<dim> &preconditioner,
              const LiftingSpace             lifting,
              const bool                     needs_flux)
      : problem(form.space, preconditioner, form.material, lifting)
      , space(form.space)
      , is_own(form.traits.has_own_lifting())
      , needs_tensors(needs_flux || lifting != LiftingSpace::gradient)
      , solution(problem.size)
      , load(problem.size)
    {}

    /// The squared norm of the lifting alone.
    Simd
    compute_lifting(const unsigned int batch, const std::vector<NodalVector> &loads)
    {
      problem.reinit(batch);
      if (loads.empty())
        {
          problem.tensors.fill();
          return 0.;
        }

      problem.read(loads, load.data());
      if (!needs_tensors)
        return problem.squared_norm_of_solution(load.data(), converged);

      if (is_own)
        divide_by_mass();
      else
        {
          converged = problem.solve(solution.data(), load.data(), 1e-13) && converged;
          problem.evaluate(solution.data());
        }
      Simd sum = 0.;
      for (unsigned int q = 0; q < problem.cell.n_q_points; ++q)
        sum += problem.cell.JxW(q) * problem.flux.energy(problem.tensors[q], q);
      return sum;
    }

    /// Without @p loads the lifting is zero.
    CellNorms
    compute(const unsigned int batch, const NodalVector &u, const std::vector<NodalVector> &loads)
    {
      CellNorms norms;
      norms.lifting = compute_lifting(batch, loads);

      // The product of L and grad u is the load tested with u, so the norms need no L.
      auto &cell = problem.cell;
      cell.read_dof_values(u);
      if (!needs_tensors && !loads.empty())
        norms.flux = norms.lifting - 2. * inner(cell.begin_dof_values(), load.data(), problem.size);

      cell.evaluate(dealii::EvaluationFlags::gradients);
      const ViscousFlux flux = problem.flux;
      for (unsigned int q = 0; q < cell.n_q_points; ++q)
        {
          const auto gradient = cell.get_gradient(q);
          const Simd weight   = cell.JxW(q);
          norms.gradient += weight * flux.energy(gradient, q);
          if (needs_tensors)
            {
              auto &tensor = problem.tensors[q];
              tensor       = gradient - tensor;
              norms.flux += weight * flux.energy(tensor, q);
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
      if (!needs_tensors)
        norms.flux += norms.gradient;

      // Round-off can take a sum of terms with both signs below zero.
      norms.flux = std::max(norms.flux, Simd(0.));
      return norms;
    }

    /// Projects C times the flux of the last batch into Q_p on the unit cell, one vector per
    /// column.
    void
    store_flux(std::vector<NodalVector> &columns)
    {
      auto              &cell = problem.cell;
      const unsigned int n    = space.local_space.n_nodes_1d();
      const unsigned int n_q  = space.matrix_free().get_shape_info().data.front().n_q_points_1d;
      if (n_q != n && to_nodes.empty())
        tabulate_projection(n, n_q);
      const Matrix1D projection{to_nodes.data(), n, n_q, n_q, 1};

      for (auto &tensor : problem.tensors)
        tensor = apply_stress(problem.flux.stress, tensor);

      // With as many points as nodes, the projection changes nothing.
      dealii::AlignedVector<Simd> values(n_q == n ? 0 : 3 * cell.n_q_points);
      for (unsigned int d = 0; d < dim; ++d)
        {
          for (unsigned int c = 0; c < n_components; ++c)
            {
              Simd *const nodal     = cell.begin_dof_values() + c * cell.dofs_per_component;
              Simd *const in_points = n_q == n ? nodal : values.data();
              for (unsigned int q = 0; q < cell.n_q_points; ++q)
                in_points[q] = component<n_components>(problem.tensors[q], c)[d];
              if (n_q != n)
                apply_tensor_product({{projection, projection, projection}},
                                     dim,
                                     in_points,
                                     nodal,
                                     in_points + cell.n_q_points);
            }
          cell.set_dof_values(columns[d]);
        }
    }

    /// Whether all cell problems so far were solved.
    bool converged = true;

  private:
    void
    tabulate_projection(const unsigned int n_nodes, const unsigned int n_points)
    {
      const dealii::QGauss<1> nodes(n_nodes), rule(n_points);
      const auto basis = dealii::Polynomials::generate_complete_Lagrange_basis(nodes.get_points());
      for (unsigned int i = 0; i < n_nodes; ++i)
        for (unsigned int q = 0; q < n_points; ++q)
          to_nodes.push_back(basis[i].value(rule.point(q)[0]) * rule.weight(q) / nodes.weight(i));
    }

    /// The nodes are the quadrature points, so the mass matrix of Q_p is diagonal on any cell.
    void
    divide_by_mass()
    {
      const Simd *entry = load.data();
      for (unsigned int j = 0; j < dim; ++j)
        for (unsigned int c = 0; c < n_components; ++c)
          for (unsigned int q = 0; q < problem.cell.n_q_points; ++q)
            component<n_components>(problem.tensors[q], c)[j] = *entry++ / problem.cell.JxW(q);
    }

    CellProblem<dim, n_components> problem;
    const BrokenSpace<dim>        &space;
    const bool                     is_own;
    const bool                     needs_tensors;
    dealii::AlignedVector<Simd>    solution;
    dealii::AlignedVector<Simd>    load;

    /// The L2 projection from the quadrature points of an axis to its nodes.
    std::vector<double> to_nodes;
  };
} // namespace DGDissipation::internal

#endif
