#ifndef dg_dissipation_grid_mesh_size_h
#define dg_dissipation_grid_mesh_size_h

// What is known of a Mesh without building it. For a mesh file these functions are collective, and
// throw InputError on all ranks if it is bad.

#include <mpi.h>

#include <array>

#include "grid/mesh_settings.h"

namespace DGDissipation::internal
{
  /**
   * The number of cells. It is exact without local refinement. With it, the result is an upper
   * estimate from a bounded sample of cells.
   */
  template <int dim>
  double
  estimate_n_cells(const MeshSettings &settings, MPI_Comm communicator = MPI_COMM_WORLD);

  /// Throws InputError if the stretching collapses the cells at the ends.
  void
  check_stretching(const Axis &axis);

  /// The extent of a domain along one axis.
  struct AxisExtent
  {
    /// The lowest coordinate of any vertex.
    double start = 0;

    /// The period, or the distance between the walls.
    double length = 0;
  };

  template <int dim>
  std::array<AxisExtent, dim>
  domain_extent(const MeshSettings &settings, MPI_Comm communicator = MPI_COMM_WORLD);
} // namespace DGDissipation::internal

#endif
