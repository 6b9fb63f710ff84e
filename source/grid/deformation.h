#ifndef dg_dissipation_grid_deformation_h
#define dg_dissipation_grid_deformation_h

#include <deal.II/fe/mapping.h>

#include <deal.II/grid/tria.h>

#include <mpi.h>

#include <memory>

#include "grid/mesh_settings.h"

namespace DGDissipation::internal
{
  /**
   * A mapping of degree @p degree that moves the point x of a box by
   *   d_i(x) = a L_i prod_j sin(2 pi x_j / L_j),
   * where a is MeshSettings::deformation. The boundary of the box stays in place. Collective.
   * Throws InputError if a cell is inverted.
   */
  template <int dim>
  std::unique_ptr<dealii::Mapping<dim>>
  make_deformed_mapping(const dealii::Triangulation<dim> &triangulation,
                        const MeshSettings               &settings,
                        unsigned int                      degree,
                        MPI_Comm                          communicator);
} // namespace DGDissipation::internal

#endif
