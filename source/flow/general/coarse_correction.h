#ifndef dg_dissipation_flow_general_coarse_correction_h
#define dg_dissipation_flow_general_coarse_correction_h

#include <memory>
#include <vector>

#include "base/broken_space.h"
#include "grid/mesh.h"

namespace DGDissipation::internal
{
  /**
   * The coarse level for a pressure: the Laplacian of continuous Q_1 elements on the same mesh,
   * with zeros on the outflows, solved by one cycle of Trilinos' algebraic multigrid.
   */
  template <int dim>
  class CoarseCorrection
  {
  public:
    /**
     * A vector of the fine level has values in some of the @p unit_points of each cell. @p entries
     * has their local indices, for the cells in the order of @p space. The others have an invalid
     * one.
     */
    CoarseCorrection(const BrokenSpace<dim>                &space,
                     const Mesh<dim>                       &mesh,
                     const std::vector<dealii::Point<dim>> &unit_points,
                     std::vector<unsigned int>              entries);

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
