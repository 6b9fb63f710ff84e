#ifndef dg_dissipation_flow_box_box_cells_h
#define dg_dissipation_flow_box_box_cells_h

#include <functional>
#include <vector>

#include "base/broken_space.h"
#include "flow/box/box_operator.h"
#include "flow/equations/boundary_data.h"
#include "flow/equations/viscous_split.h"
#include "grid/mesh.h"

namespace DGDissipation::internal::box
{
  inline Pack *
  batches(NodalVector &u)
  {
    return reinterpret_cast<Pack *>(u.begin());
  }

  inline const Pack *
  batches(const NodalVector &u)
  {
    return reinterpret_cast<const Pack *>(u.begin());
  }

  /**
   * Lets deal.II's meshes and nodal vectors meet BoxOperator, which knows neither. The geometry is
   * that of MeshSettings::axis(). A mapped box gets the lengths that come closest to its image.
   */
  class BoxCells
  {
    /// Where each cell starts in a nodal vector.
    std::vector<unsigned int> first_dofs;

  public:
    template <int dim>
    BoxCells(const Mesh<dim>               &mesh,
             const dealii::DoFHandler<dim> &nodal_dofs,
             const SchemeSettings          &scheme);

    /// Of a vector with @p size entries for each cell, ordered by batch.
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner>
    make_partitioner(std::size_t size) const;

    /// The lanes of a batch that have a cell.
    unsigned int
    n_cells(const std::size_t batch) const
    {
      return std::min<std::size_t>(n_lanes, grid.cells.size() - batch * n_lanes);
    }

    /// The entries of a nodal vector on a batch. The lanes without a cell become zero.
    void
    read_velocity(std::size_t batch, const NodalVector &nodal, Pack *values) const;

    void
    write_velocity(std::size_t batch, const Pack *values, NodalVector &nodal) const;

    /// What takes component @p i on the box to that of a nodal vector.
    Pack
    nodal_factor(std::size_t batch, int i) const;

    /// Applies those factors to the values in the nodes of a batch, or their reciprocals.
    void
    scale(std::size_t batch, Pack *values, bool to_nodal) const;

    /// For each cell in the order of a nodal vector, its place in BoxGrid::cells.
    std::vector<std::size_t>
    slots() const;

    /**
     * Writes the pressure with the given modes to the first component, less its mean if there is no
     * outflow. Mapped cells need their @p determinants in the nodes. Collective.
     */
    void
    write_pressure(const Pack *modes, NodalVector &nodal, const Pack *determinants = nullptr) const;

    /// The modes of the pressure whose gradient the projection removes from @p force.
    std::vector<Pack>
    find_pressure(NodalVector force) const;

    /// Calls function(face, the @p size entries of its batch, its lane), and returns all entries.
    SideValues
    collect_sides(const BoundaryValues &g,
                  std::size_t           size,
                  const std::function<void(const FaceValues &, std::vector<Pack> &, std::size_t)>
                    &function) const;

    /// For BoundaryKernel::offsets.
    SideValues
    ghost_offsets(const BoundaryValues &g) const;

    /// The modes of g.n, for DirectProjection.
    SideValues
    inflow_modes(const BoundaryValues &g) const;

    /// Takes the integrals by batch. Collective.
    ViscousSplit
    collect_split(const std::vector<SplitIntegrals> &integrals) const;

    /// Holds buffers, which even the functions that change no field write to.
    mutable BoxOperator sweeps;

    const BoxGrid    &grid   = sweeps.grid;
    const KernelData &data   = sweeps.data;
    const CellLayout &layout = data.layout;

  private:
    /// Also fills first_dofs.
    template <int dim>
    BoxGrid
    collect_cells(const Mesh<dim> &mesh, const dealii::DoFHandler<dim> &nodal_dofs);
  };
} // namespace DGDissipation::internal::box

#endif
