#ifndef dg_dissipation_dissipation_cell_mass_h
#define dg_dissipation_dissipation_cell_mass_h

#include "base/evaluator.h"
#include "base/node_transfer.h"
#include "viscous/cell_solver.h"

namespace DGDissipation::internal
{
  /**
   * The mass matrix of a scalar in Q_p on a batch of cells, with the rule 0 of a space. The
   * preconditioner divides by the weights in the points, which is exact on an affine cell and with
   * as many points as nodes.
   */
  template <int dim>
  class CellMass final : public CellSolver<Simd>
  {
  public:
    explicit CellMass(const BrokenSpace<dim> &space)
      : CellSolver(dealii::Utilities::fixed_power<dim>(space.local_space.n_nodes_1d()))
      , cell(space)
      , transfer(dim, space.local_space.n_nodes_1d(), space.rule())
      , in_points(cell.n_q_points)
    {}

    void
    reinit(const unsigned int batch)
    {
      cell.reinit(batch);
    }

    /// The values in the points of the field that has these @p integrals. Null if it is not found.
    const Simd *
    solve_for_points(Simd *integrals)
    {
      if (is_direct())
        divide(integrals);
      else if (solve(scratch.data(), integrals, 1e-14))
        transfer.to_points(scratch.data(), in_points.data());
      else
        return nullptr;
      return in_points.data();
    }

    void
    vmult(Simd *dst, const Simd *src) override
    {
      cell.evaluate(dealii::EvaluationFlags::values, src);
      for (unsigned int q = 0; q < cell.n_q_points; ++q)
        cell.submit_value(cell.get_value(q), q);
      cell.integrate(dealii::EvaluationFlags::values, dst);
    }

    bool
    is_direct() const override
    {
      return cell.n_q_points == size;
    }

  private:
    void
    divide(const Simd *integrals) const
    {
      transfer.integrals_to_points(integrals, in_points.data());
      for (unsigned int q = 0; q < cell.n_q_points; ++q)
        in_points[q] /= cell.JxW(q);
    }

    void
    invert_principal_part(Simd *dst, const Simd *src) const override
    {
      divide(src);
      transfer.to_nodes(in_points.data(), dst);
    }

    const SoftModes<Simd> &
    soft_modes() const override
    {
      return no_modes;
    }

    CellEvaluator<dim, 1>               cell;
    mutable NodeTransfer                transfer;
    mutable dealii::AlignedVector<Simd> in_points;
    const SoftModes<Simd>               no_modes;
  };
} // namespace DGDissipation::internal

#endif
