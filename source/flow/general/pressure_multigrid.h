#ifndef dg_dissipation_flow_general_pressure_multigrid_h
#define dg_dissipation_flow_general_pressure_multigrid_h

#include "flow/general/cell_smoother.h"
#include "flow/general/coarse_correction.h"
#include "flow/iterative/linear_solvers.h"
#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
  /**
   * A preconditioner for B M^-1 B^T on the pressure space Q_{k-1}: one V-cycle for the interior
   * penalty Laplacian, which is several times cheaper to apply.
   *
   * (B M^-1 B^T p, p) is the square of grad p plus the lifting of [p] into Q_k. On a box the
   * square of that lifting is, but for a weak coupling of opposite faces, the penalty
   * (k+1)^2 / (2h) on the jumps. So the Laplacian takes this penalty.
   */
  template <int dim>
  class PressureMultigrid
  {
  public:
    PressureMultigrid(const BrokenSpace<dim> &space, const MeshSettings &mesh_settings)
      : laplacian(space, make_form(space))
      , cell_smoother(space, lambda(space))
      , coarse_correction(space, mesh_settings)
      , fine_level{[this](NodalVector &dst, const NodalVector &src) { laplacian.vmult(dst, src); },
                   [this](NodalVector &dst, const NodalVector &src) {
                     cell_smoother.vmult(dst, src);
                   }}
    {
      for (NodalVector *vector : {&rhs, &solution, &residual})
        space.initialize_vector(*vector);

      // The blocks are exact on a box, so the eigenvalue is below one only if the matrix is zero.
      const double highest = std::max(1., fine_level.largest_eigenvalue(make_noise(space)));
      smoothing            = {smoothing_degree, highest / smoothing_range, highest};
    }

    /// The vectors may have other ghost entries than those of the space.
    void
    vmult(NodalVector &dst, const NodalVector &src) const
    {
      rhs.copy_locally_owned_data_from(src);
      fine_level.relax(solution, rhs, smoothing, true);

      laplacian.vmult(residual, solution);
      residual.sadd(-1, 1, rhs);
      coarse_correction.add_to(solution, residual);

      fine_level.relax(solution, rhs, smoothing, false);
      dst.copy_locally_owned_data_from(solution);
    }

  private:
    static constexpr unsigned int smoothing_degree = 3;
    static constexpr double       smoothing_range  = 12;

    /// Piecewise constants have no gradient, so only the penalty 1 / h is consistent for them.
    static double
    lambda(const BrokenSpace<dim> &space)
    {
      const double k = space.local_space.degree + 1;
      return k == 1 ? 1 : (k + 1) * (k + 1) / 2;
    }

    static ViscousForm<dim>
    make_form(const BrokenSpace<dim> &space)
    {
      ViscousForm<dim> form;
      if (space.local_space.degree == 0)
        form.penalty = PenaltyOverH{lambda(space)};
      else
        form.penalty = ShapeAdaptedPenalty{lambda(space)};
      for (unsigned int id = 0; id < 2 * dim; ++id)
        form.boundaries[id] = BoundaryType::neumann;
      return form;
    }

    const NodalForm<dim>        laplacian;
    const CellSmoother<dim>     cell_smoother;
    const CoarseCorrection<dim> coarse_correction;

    const PreconditionedMatrix      fine_level;
    PreconditionedMatrix::Chebyshev smoothing;

    mutable NodalVector rhs;
    mutable NodalVector solution;
    mutable NodalVector residual;
  };
} // namespace DGDissipation::internal

#endif
