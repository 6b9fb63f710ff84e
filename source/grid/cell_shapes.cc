#include "grid/cell_shapes.h"

#include <deal.II/base/quadrature_lib.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/errors.h"
#include "grid/cell_geometry.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// Gmsh places the nodes of a straight cell to about twelve digits.
    template <int dim>
    bool
    has_curved_cell(const CoarseMesh<dim> &mesh)
    {
      const CellGeometry<dim> straight(1, equidistant_points(mesh.order));
      for (unsigned int c = 0; c < mesh.cell_nodes.size(); ++c)
        {
          const CellLattice<dim> corners = corner_lattice(mesh, c);
          double                 width   = HUGE_VAL;
          for (unsigned int d = 0; d < dim; ++d)
            width = std::min(width, corners[0].distance(corners[1U << d]));

          const CellLattice<dim> expected = straight.positions(corners);
          const CellLattice<dim> actual   = node_lattice(mesh, c);
          for (unsigned int i = 0; i < actual.size(); ++i)
            if (!(actual[i].distance(expected[i]) <= 1e-9 * width))
              return true;
        }
      return false;
    }

    /// The sign that all determinants share, or zero.
    template <int dim>
    int
    common_sign(const std::vector<Tensor<2, dim>> &jacobians)
    {
      const int sign = determinant(jacobians[0]) > 0 ? 1 : -1;
      for (const Tensor<2, dim> &jacobian : jacobians)
        if (!(sign * determinant(jacobian) > 1e-12 * std::pow(jacobian.norm(), dim)))
          return 0;
      return sign;
    }

    /// Integrates the Jacobian determinant exactly. Its degree is dim order - 1 along each axis.
    template <int dim>
    class CellVolume
    {
    public:
      explicit CellVolume(const unsigned int order)
        : rule((dim * order + 1) / 2)
        , geometry(order, coordinates(rule))
      {}

      double
      operator()(const CellLattice<dim> &lattice) const
      {
        const std::vector<Tensor<2, dim>> jacobians = geometry.jacobians(lattice);

        double volume = 0;
        for (unsigned int q = 0; q < jacobians.size(); ++q)
          {
            double weight = 1;
            for (unsigned int d = 0, rest = q; d < dim; ++d, rest /= rule.size())
              weight *= rule.weight(rest % rule.size());
            volume += weight * determinant(jacobians[q]);
          }
        return volume;
      }

    private:
      const QGauss<1>         rule;
      const CellGeometry<dim> geometry;
    };
  } // namespace

  template <int dim>
  void
  prepare_cell_shapes(CoarseMesh<dim> &mesh)
  {
    if (!has_curved_cell(mesh))
      {
        mesh.order = 1;
        mesh.nodes.clear();
        mesh.cell_nodes.clear();
      }

    // The corners alone do not decide the sign, even for a straight hexahedron.
    const CellGeometry<dim> samples(mesh.order, equidistant_points(3 * mesh.order));
    const CellVolume<dim>   volume(mesh.order), straight_volume(1);

    mesh.volume = 0;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      {
        const auto             cell    = mesh.cells[c];
        const CellLattice<dim> lattice = node_lattice(mesh, c);
        const int              sign    = common_sign(samples.jacobians(lattice));
        if (sign == 0 || std::set<unsigned int>(cell.begin(), cell.end()).size() < cell.size())
          throw InputError("It has an inverted or degenerate cell: the Jacobian determinant of " +
                           mesh.describe(cell) + " vanishes or changes its sign.");

        // deal.II builds the triangulation from the corners, and refuses such a cell.
        if (mesh.order > 1 && !(sign * straight_volume(corner_lattice(mesh, c)) > 0))
          throw InputError("It needs smaller cells: " + mesh.describe(cell) +
                           " is so curved that its corners alone enclose no volume.");

        mesh.volume += sign * volume(lattice);

        // Gmsh numbers the quadrilaterals of a surface clockwise if its boundary runs that way.
        if (sign < 0)
          mesh.renumber(c, mesh.mirrored(cell, 0));
      }
  }

  template void
  prepare_cell_shapes(CoarseMesh<2> &);
  template void
  prepare_cell_shapes(CoarseMesh<3> &);
} // namespace DGDissipation::internal
