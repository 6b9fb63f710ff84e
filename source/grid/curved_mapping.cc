#include "grid/curved_mapping.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/mapping_q_cache.h>

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <array>
#include <vector>

#include "grid/cell_geometry.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// The images of the tensor product of @p unit_points in @p cell, in lexicographic order.
    template <int dim>
    std::vector<Point<dim>>
    map_unit_points(const CoarseMesh<dim>                     &mesh,
                    typename Triangulation<dim>::cell_iterator cell,
                    const std::vector<double>                 &unit_points)
    {
      std::array<std::vector<double>, dim> points;
      points.fill(unit_points);
      for (; cell->level() > 0; cell = cell->parent())
        {
          // Bit d of the number of a child is its half of the parent along axis d.
          unsigned int child = 0;
          while (cell->parent()->child(child) != cell)
            ++child;
          for (unsigned int d = 0; d < dim; ++d)
            for (double &x : points[d])
              x = (x + (child >> d) % 2) / 2;
        }
      return CellGeometry<dim>(equidistant_points(mesh.order), points)
        .positions(node_lattice(mesh, cell->index()));
    }
  } // namespace

  template <int dim>
  Point<dim>
  curved_center(const CoarseMesh<dim> &mesh, const typename Triangulation<dim>::cell_iterator &cell)
  {
    return map_unit_points(mesh, cell, {0.5})[0];
  }

  template <int dim>
  std::unique_ptr<Mapping<dim>>
  make_curved_mapping(const Triangulation<dim> &triangulation, const CoarseMesh<dim> &mesh)
  {
    const std::vector<double>       unit_points = coordinates(QGaussLobatto<1>(mesh.order + 1));
    const std::vector<unsigned int> numbering =
      FETools::hierarchic_to_lexicographic_numbering<dim>(mesh.order);

    const auto support_points = [&](const typename Triangulation<dim>::cell_iterator &cell) {
      const std::vector<Point<dim>> lexicographic = map_unit_points(mesh, cell, unit_points);
      std::vector<Point<dim>>       hierarchic(numbering.size());
      for (unsigned int i = 0; i < numbering.size(); ++i)
        hierarchic[i] = lexicographic[numbering[i]];
      return hierarchic;
    };

    auto mapping = std::make_unique<MappingQCache<dim>>(mesh.order);
    mapping->initialize(triangulation, support_points);
    return mapping;
  }

  template Point<2>
  curved_center(const CoarseMesh<2> &, const Triangulation<2>::cell_iterator &);
  template Point<3>
  curved_center(const CoarseMesh<3> &, const Triangulation<3>::cell_iterator &);
  template std::unique_ptr<Mapping<2>>
  make_curved_mapping(const Triangulation<2> &, const CoarseMesh<2> &);
  template std::unique_ptr<Mapping<3>>
  make_curved_mapping(const Triangulation<3> &, const CoarseMesh<3> &);
} // namespace DGDissipation::internal
