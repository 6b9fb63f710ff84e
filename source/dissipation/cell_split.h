#ifndef dg_dissipation_dissipation_cell_split_h
#define dg_dissipation_dissipation_cell_split_h

#include <vector>

#include "base/lanes.h"
#include "dissipation/cell_mass.h"
#include "dissipation/split_sums.h"
#include "viscous/cell_problem.h"
#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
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
      , mass(form.space)
      , transfer(dim, form.space.local_space.n_nodes_1d(), form.space.rule())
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
        divide_by_mass(batch);
      else
        {
          converged = problem.solve(solution.data(), load.data(), lifting_tolerance) && converged;
          problem.evaluate(solution.data());
        }
      Simd sum = 0.;
      for (unsigned int q = 0; q < problem.cell.n_q_points; ++q)
        sum += problem.cell.JxW(q) * problem.flux.energy(problem.tensors[q], q);
      return sum;
    }

    /// Without @p loads the lifting is zero.
    CellNorms<Simd>
    compute(const unsigned int batch, const NodalVector &u, const std::vector<NodalVector> &loads)
    {
      CellNorms<Simd> norms;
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
              norms.curl += weight * squared_curl(gradient);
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
    store_flux(std::vector<NodalVector> &columns, const bool with_viscosity)
    {
      auto &cell = problem.cell;
      for (unsigned int q = 0; q < cell.n_q_points; ++q)
        {
          auto &tensor = problem.tensors[q];
          tensor       = apply_stress(problem.flux.stress,
                                with_viscosity ? problem.flux.weigh(tensor, q) : tensor);
        }

      dealii::AlignedVector<Simd> values(cell.n_q_points);
      for (unsigned int d = 0; d < dim; ++d)
        {
          for (unsigned int c = 0; c < n_components; ++c)
            {
              for (unsigned int q = 0; q < cell.n_q_points; ++q)
                values[q] = component<n_components>(problem.tensors[q], c)[d];
              transfer.to_nodes(values.data(),
                                cell.begin_dof_values() + c * cell.dofs_per_component);
            }
          cell.set_dof_values(columns[d]);
        }
    }

    /// Whether all cell problems so far were solved.
    bool converged = true;

  private:
    void
    divide_by_mass(const unsigned int batch)
    {
      mass.reinit(batch);
      for (unsigned int block = 0; block < dim * n_components; ++block)
        {
          const Simd *values = mass.solve_for_points(&load[block * mass.size]);
          converged          = converged && values != nullptr;
          for (unsigned int q = 0; q < problem.cell.n_q_points && converged; ++q)
            component<n_components>(problem.tensors[q],
                                    block % n_components)[block / n_components] = values[q];
        }
    }

    CellProblem<dim, n_components> problem;
    CellMass<dim>                  mass;
    NodeTransfer                   transfer;
    const bool                     is_own;
    const bool                     needs_tensors;
    dealii::AlignedVector<Simd>    solution;
    dealii::AlignedVector<Simd>    load;
  };
} // namespace DGDissipation::internal

#endif
