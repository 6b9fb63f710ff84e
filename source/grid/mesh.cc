#include "grid/mesh.h"

#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/errors.h"
#include "grid/deformation.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    double
    n_box_cells(const MeshSettings &settings)
    {
      double n_cells = 1;
      for (unsigned int d = 0; d < dim; ++d)
        n_cells *= settings.cells[d];
      return n_cells;
    }

    template <int dim>
    void
    check_box(const MeshSettings &settings)
    {
      for (unsigned int d = 0; d < dim; ++d)
        {
          if (settings.cells[d] == 0)
            throw InputError("The mesh needs at least one cell along each axis.");
          if (!std::isfinite(settings.lengths[d]) || settings.lengths[d] <= 0)
            throw InputError("The lengths of the box must be positive and finite.");
          // deal.II matches periodic vertices with an absolute tolerance of 1e-10.
          if (settings.lengths[d] < 1e-9 * settings.cells[d])
            throw InputError("The cells are narrower than 1e-9. Choose a smaller unit of length.");
        }
      if (n_box_cells<dim>(settings) > std::numeric_limits<int>::max())
        throw InputError("The mesh has more cells than p4est can number.");
      if (!std::isfinite(settings.deformation))
        throw InputError("The deformation must be finite.");
    }

    /**
     * How many global refinements lead to the box. Every rank stores the whole coarse mesh, so it
     * should be small. But p4est keeps siblings on one rank, which would unbalance a tiny mesh.
     */
    template <int dim>
    unsigned int
    n_global_refinements(const MeshSettings &settings)
    {
      if (n_box_cells<dim>(settings) < 64)
        return 0;

      unsigned int n = 0;
      while (std::all_of(settings.cells.begin(), settings.cells.begin() + dim, [n](const auto c) {
        return (c >> n) % 2 == 0;
      }))
        ++n;
      return n;
    }

    /// Joins the faces with the boundary ids 2 d and 2 d + 1 for each periodic axis d.
    template <int dim>
    void
    connect_periodic_faces(Triangulation<dim> &triangulation, const MeshSettings &settings)
    {
      std::vector<GridTools::PeriodicFacePair<typename Triangulation<dim>::cell_iterator>> pairs;
      for (unsigned int d = 0; d < dim; ++d)
        if (settings.periodic[d])
          GridTools::collect_periodic_faces(triangulation, 2 * d, 2 * d + 1, d, pairs);
      if (!pairs.empty())
        triangulation.add_periodicity(pairs);
    }

    template <int dim>
    void
    create_box(Triangulation<dim> &triangulation, const MeshSettings &settings)
    {
      check_box<dim>(settings);
      const unsigned int n_refinements = n_global_refinements<dim>(settings);

      std::vector<unsigned int> n_coarse_cells(dim);
      Point<dim>                corner;
      for (unsigned int d = 0; d < dim; ++d)
        {
          n_coarse_cells[d] = settings.cells[d] >> n_refinements;
          corner[d]         = settings.lengths[d];
        }
      GridGenerator::subdivided_hyper_rectangle(
        triangulation, n_coarse_cells, Point<dim>(), corner, true);
      connect_periodic_faces(triangulation, settings);
      triangulation.refine_global(n_refinements);
    }
  } // namespace

  template <int dim>
  Mesh<dim>::Mesh(const MeshSettings &settings,
                  const unsigned int  mapping_degree,
                  MPI_Comm            communicator)
    : settings(settings)
    , triangulation(communicator)
  {
    if (!settings.is_structured())
      throw InputError("Mesh files and local refinement are not supported.");
    create_box(triangulation, settings);

    if (settings.deformation == 0)
      mapping = std::make_unique<MappingQ<dim>>(1);
    else
      mapping = make_deformed_mapping(triangulation, settings, std::max(mapping_degree, 2U));
  }

  template <int dim>
  std::array<unsigned int, dim>
  Mesh<dim>::position(const typename Triangulation<dim>::cell_iterator &cell) const
  {
    Assert(settings.is_structured(), ExcMessage("Only a structured mesh has positions."));

    // The vertices are those of the undeformed box; only the mapping knows the deformation.
    std::array<unsigned int, dim> index{};
    for (unsigned int d = 0; d < dim; ++d)
      index[d] = std::lround(cell->vertex(0)[d] / settings.lengths[d] * settings.cells[d]);
    return index;
  }

  template class Mesh<2>;
  template class Mesh<3>;
} // namespace DGDissipation::internal
