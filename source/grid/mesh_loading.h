#ifndef dg_dissipation_grid_mesh_loading_h
#define dg_dissipation_grid_mesh_loading_h

#include <mpi.h>

#include <array>
#include <string>

#include "grid/coarse_mesh.h"
#include "grid/mesh_settings.h"

namespace DGDissipation::internal
{
  /// Checks the contents of a mesh file and prepares them for deal.II. Throws InputError.
  template <int dim>
  CoarseMesh<dim>
  make_coarse_mesh(std::string contents, const MeshSettings &settings);

  /**
   * The mesh in MeshSettings::file, which only the first rank opens. It is kept in @p settings for
   * the next call. Collective. Throws InputError on all ranks, with the name of the file and the
   * cause.
   */
  template <int dim>
  const CoarseMesh<dim> &
  load_coarse_mesh(const MeshSettings &settings, MPI_Comm communicator);
} // namespace DGDissipation::internal

#endif
