#ifndef dg_dissipation_base_supported_mesh_h
#define dg_dissipation_base_supported_mesh_h

#include <deal.II/fe/mapping.h>

#include <deal.II/grid/tria.h>

// What MatrixFree or the Piola map would get wrong. Each check is collective, and throws
// InputError.

namespace DGDissipation::internal
{
  /// What no back end supports on a locally owned cell, or nothing. This one is not collective.
  template <int dim>
  std::string
  find_cell_misfit(const dealii::Mapping<dim>                               &mapping,
                   const typename dealii::Triangulation<dim>::cell_iterator &cell);

  template <int dim>
  void
  check_cells(const dealii::Mapping<dim>       &mapping,
              const dealii::Triangulation<dim> &triangulation,
              bool                              raviart_thomas);

  /// What only matters for integrals over faces.
  template <int dim>
  void
  check_faces(const dealii::Mapping<dim> &mapping, const dealii::Triangulation<dim> &triangulation);
} // namespace DGDissipation::internal

#endif
