#ifndef dg_dissipation_grid_curved_mapping_h
#define dg_dissipation_grid_curved_mapping_h

// A triangulation knows only the corners of the cells of a CoarseMesh, and refines them as straight
// cells. Here each cell gets its part of the polynomial of its coarse cell, so that refinement
// changes no shape and leaves no gap at a hanging node.

#include <deal.II/fe/mapping.h>

#include <deal.II/grid/tria.h>

#include <memory>

#include "grid/coarse_mesh.h"

namespace DGDissipation::internal
{
  /// The image of the center of the unit cell.
  template <int dim>
  dealii::Point<dim>
  curved_center(const CoarseMesh<dim>                                    &mesh,
                const typename dealii::Triangulation<dim>::cell_iterator &cell);

  /// A mapping of the degree CoarseMesh::order, which is valid until @p triangulation changes.
  template <int dim>
  std::unique_ptr<dealii::Mapping<dim>>
  make_curved_mapping(const dealii::Triangulation<dim> &triangulation, const CoarseMesh<dim> &mesh);
} // namespace DGDissipation::internal

#endif
