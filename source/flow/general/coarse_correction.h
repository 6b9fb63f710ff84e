#ifndef dg_dissipation_flow_general_coarse_correction_h
#define dg_dissipation_flow_general_coarse_correction_h

#include <memory>

#include "base/broken_space.h"
#include "grid/mesh_settings.h"

namespace DGDissipation::internal
{
  /**
   * The coarse level of the pressure multigrid: the Laplacian of continuous Q_1 elements on the
   * same mesh, solved by one cycle of Trilinos' algebraic multigrid.
   */
  template <int dim>
  class CoarseCorrection
  {
  public:
    CoarseCorrection(const BrokenSpace<dim> &pressure_space, const MeshSettings &mesh_settings);

    ~CoarseCorrection();

    /// Restricts @p residual, solves, and adds the interpolated solution to @p pressure.
    void
    add_to(NodalVector &pressure, const NodalVector &residual) const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace DGDissipation::internal

#endif
