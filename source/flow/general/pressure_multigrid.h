#ifndef dg_dissipation_flow_general_pressure_multigrid_h
#define dg_dissipation_flow_general_pressure_multigrid_h

#include <numeric>

#include "flow/general/cell_smoother.h"
#include "flow/general/two_level_cycle.h"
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
    PressureMultigrid(const BrokenSpace<dim> &space, const Mesh<dim> &mesh)
      : laplacian(space, make_form(space, mesh))
      , cell_smoother(space, lambda(space))
      , cycle({[this](NodalVector &dst, const NodalVector &src) { laplacian.vmult(dst, src); },
               [this](NodalVector &dst, const NodalVector &src) {
                 cell_smoother.vmult(dst, src);
               }},
              make_coarse_level(space, mesh),
              make_noise(space),
              smoothing_degree,
              smoothing_range)
    {}

    void
    vmult(NodalVector &dst, const NodalVector &src) const
    {
      cycle.vmult(dst, src);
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
    make_form(const BrokenSpace<dim> &space, const Mesh<dim> &mesh)
    {
      ViscousForm<dim> form;
      if (space.local_space.degree == 0)
        form.penalty = PenaltyOverH{lambda(space)};
      else
        form.penalty = ShapeAdaptedPenalty{lambda(space)};
      for (const auto &[id, boundary] : mesh.boundaries)
        form.boundaries[id] =
          boundary.kind == BoundaryKind::outflow ? BoundaryType::dirichlet : BoundaryType::neumann;
      return form;
    }

    static std::unique_ptr<const CoarseCorrection<dim>>
    make_coarse_level(const BrokenSpace<dim> &space, const Mesh<dim> &mesh)
    {
      std::vector<unsigned int> entries(space.dof_handler.n_locally_owned_dofs());
      std::iota(entries.begin(), entries.end(), 0);
      return std::make_unique<CoarseCorrection<dim>>(
        space,
        mesh,
        dealii::QGauss<dim>(space.local_space.n_nodes_1d()).get_points(),
        std::move(entries));
    }

    const NodalForm<dim>     laplacian;
    const CellSmoother<dim>  cell_smoother;
    const TwoLevelCycle<dim> cycle;
  };
} // namespace DGDissipation::internal

#endif
