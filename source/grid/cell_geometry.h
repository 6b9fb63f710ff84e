#ifndef dg_dissipation_grid_cell_geometry_h
#define dg_dissipation_grid_cell_geometry_h

#include <deal.II/base/point.h>
#include <deal.II/base/quadrature.h>
#include <deal.II/base/tensor.h>

#include <array>
#include <vector>

#include "grid/coarse_mesh.h"

namespace DGDissipation::internal
{
  /// The images of a lattice of equidistant points on the unit cell, in lexicographic order.
  template <int dim>
  using CellLattice = std::vector<dealii::Point<dim>>;

  /// The lattice of order 1 of cell @p c.
  template <int dim>
  CellLattice<dim>
  corner_lattice(const CoarseMesh<dim> &mesh, unsigned int c);

  /// The lattice of order CoarseMesh::order, with the points that an incomplete cell lacks.
  template <int dim>
  CellLattice<dim>
  node_lattice(const CoarseMesh<dim> &mesh, unsigned int c);

  /// The @p n + 1 points that cut [0, 1] into equal parts.
  std::vector<double>
  equidistant_points(unsigned int n);

  /// The points of a quadrature rule on [0, 1].
  std::vector<double>
  coordinates(const dealii::Quadrature<1> &rule);

  /// Evaluates the polynomial through a CellLattice on a tensor product of points of the unit cell.
  template <int dim>
  class CellGeometry
  {
  public:
    /// For a lattice of these @p nodes on each axis.
    CellGeometry(const std::vector<double>                  &nodes,
                 const std::array<std::vector<double>, dim> &points);

    /// For equidistant nodes, and the same points on each axis.
    CellGeometry(unsigned int order, const std::vector<double> &points);

    std::vector<dealii::Point<dim>>
    positions(const CellLattice<dim> &lattice) const;

    /// Row d of each is the derivative along axis d.
    std::vector<dealii::Tensor<2, dim>>
    jacobians(const CellLattice<dim> &lattice) const;

  private:
    /// The position relative to the first corner, or its derivative along @p axis if that is one.
    std::vector<dealii::Tensor<1, dim>>
    evaluate(const CellLattice<dim> &lattice, unsigned int axis) const;

    unsigned int n_nodes;

    /// For each axis, the Lagrange polynomials at the points, with a row for each point.
    std::array<std::vector<double>, dim> values, derivatives;
  };
} // namespace DGDissipation::internal

#endif
