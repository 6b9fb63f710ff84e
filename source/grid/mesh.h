#ifndef dg_dissipation_grid_mesh_h
#define dg_dissipation_grid_mesh_h

#include <deal.II/distributed/tria.h>

#include <deal.II/fe/mapping.h>

#include <array>
#include <memory>

#include "grid/mesh_settings.h"

namespace DGDissipation::internal
{
  /**
   * A distributed hexahedral mesh with its mapping. Periodic faces are connected, so every face
   * that is left on the boundary is a wall. Those of axis d have the boundary ids 2 d and 2 d + 1.
   */
  template <int dim>
  class Mesh
  {
  public:
    /**
     * Throws InputError if the mesh is invalid. The mapping of a deformed box has the degree
     * @p mapping_degree, and that of a file the order of its cells.
     */
    Mesh(const MeshSettings &settings, unsigned int mapping_degree, MPI_Comm communicator);

    /// The index of a cell along each axis of a structured mesh, whose axes are the cell's own.
    std::array<unsigned int, dim>
    position(const typename dealii::Triangulation<dim>::cell_iterator &cell) const;

    const MeshSettings settings;

    dealii::parallel::distributed::Triangulation<dim> triangulation;

    std::unique_ptr<dealii::Mapping<dim>> mapping;

    /// The polynomial degree of #mapping.
    unsigned int geometry_degree = 1;

    double volume = 1;
  };
} // namespace DGDissipation::internal

#endif
