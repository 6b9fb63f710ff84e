#include "grid/cell_geometry.h"

#include <utility>

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    std::array<std::vector<double>, dim>
    on_each_axis(const std::vector<double> &points)
    {
      std::array<std::vector<double>, dim> result;
      result.fill(points);
      return result;
    }

    /**
     * The point with the lexicographic index @p index of a cell that has nodes on its edges only.
     * Gmsh's serendipity polynomial is the transfinite interpolant: the sum over the axes of the
     * blend of the edges along each, less dim - 1 times the blend of the corners.
     */
    template <int dim>
    Point<dim>
    blend_edges(const CoarseMesh<dim> &mesh, const unsigned int c, const unsigned int index)
    {
      const unsigned int n = mesh.order + 1;

      // Linear interpolation along all axes but one. An edge is met from both of its ends.
      const auto blend = [&](const unsigned int free_axis) {
        Tensor<1, dim> sum;
        for (unsigned int v = 0; v < (1U << dim); ++v)
          {
            double       weight = 1;
            unsigned int source = 0;
            for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= n)
              {
                const unsigned int i = index / stride % n, end = (v >> d) % 2 * mesh.order;
                source += (d == free_axis ? i : end) * stride;
                weight *= d == free_axis ? 0.5 : double(end > 0 ? i : mesh.order - i) / mesh.order;
              }
            sum += weight * mesh.nodes[mesh.cell_nodes[c][source]];
          }
        return sum;
      };

      Point<dim> x((1. - dim) * blend(dim));
      for (unsigned int d = 0; d < dim; ++d)
        x += blend(d);
      return x;
    }
  } // namespace

  template <int dim>
  CellLattice<dim>
  corner_lattice(const CoarseMesh<dim> &mesh, const unsigned int c)
  {
    CellLattice<dim> lattice(1U << dim);
    for (unsigned int v = 0; v < lattice.size(); ++v)
      lattice[v] = mesh.vertices[mesh.cells[c][v]];
    return lattice;
  }

  template <int dim>
  CellLattice<dim>
  node_lattice(const CoarseMesh<dim> &mesh, const unsigned int c)
  {
    if (mesh.order == 1)
      return corner_lattice(mesh, c);

    const std::vector<unsigned int> &nodes = mesh.cell_nodes[c];
    CellLattice<dim>                 lattice(nodes.size());
    for (unsigned int i = 0; i < nodes.size(); ++i)
      lattice[i] =
        nodes[i] == CoarseMesh<dim>::none ? blend_edges(mesh, c, i) : mesh.nodes[nodes[i]];
    return lattice;
  }

  std::vector<double>
  equidistant_points(const unsigned int n)
  {
    std::vector<double> points(n + 1);
    for (unsigned int i = 0; i <= n; ++i)
      points[i] = double(i) / n;
    return points;
  }

  std::vector<double>
  coordinates(const Quadrature<1> &rule)
  {
    std::vector<double> points(rule.size());
    for (unsigned int q = 0; q < rule.size(); ++q)
      points[q] = rule.point(q)[0];
    return points;
  }

  template <int dim>
  CellGeometry<dim>::CellGeometry(const std::vector<double>                  &nodes,
                                  const std::array<std::vector<double>, dim> &points)
    : n_nodes(nodes.size())
  {
    for (unsigned int d = 0; d < dim; ++d)
      for (const double x : points[d])
        for (unsigned int i = 0; i < n_nodes; ++i)
          {
            double value = 1, derivative = 0;
            for (unsigned int j = 0; j < n_nodes; ++j)
              if (j != i)
                {
                  const double distance = nodes[i] - nodes[j];
                  derivative            = (derivative * (x - nodes[j]) + value) / distance;
                  value *= (x - nodes[j]) / distance;
                }
            values[d].push_back(value);
            derivatives[d].push_back(derivative);
          }
  }

  template <int dim>
  CellGeometry<dim>::CellGeometry(const unsigned int order, const std::vector<double> &points)
    : CellGeometry(equidistant_points(order), on_each_axis<dim>(points))
  {}

  template <int dim>
  std::vector<Tensor<1, dim>>
  CellGeometry<dim>::evaluate(const CellLattice<dim> &lattice, const unsigned int axis) const
  {
    std::vector<Tensor<1, dim>> data(lattice.size());
    for (unsigned int i = 0; i < lattice.size(); ++i)
      data[i] = lattice[i] - lattice[0];

    // Each pass contracts the fastest index and makes the new one the slowest.
    for (unsigned int d = 0; d < dim; ++d)
      {
        const std::vector<double> &matrix   = d == axis ? derivatives[d] : values[d];
        const std::size_t          n_points = matrix.size() / n_nodes;
        const std::size_t          n_lines  = data.size() / n_nodes;

        std::vector<Tensor<1, dim>> next(n_points * n_lines);
        for (std::size_t q = 0; q < n_points; ++q)
          for (std::size_t line = 0; line < n_lines; ++line)
            for (std::size_t i = 0; i < n_nodes; ++i)
              next[q * n_lines + line] += matrix[q * n_nodes + i] * data[line * n_nodes + i];
        data = std::move(next);
      }
    return data;
  }

  template <int dim>
  std::vector<Point<dim>>
  CellGeometry<dim>::positions(const CellLattice<dim> &lattice) const
  {
    const std::vector<Tensor<1, dim>> offsets = evaluate(lattice, dim);
    std::vector<Point<dim>>           result(offsets.size(), lattice[0]);
    for (std::size_t q = 0; q < result.size(); ++q)
      result[q] += offsets[q];
    return result;
  }

  template <int dim>
  std::vector<Tensor<2, dim>>
  CellGeometry<dim>::jacobians(const CellLattice<dim> &lattice) const
  {
    std::vector<Tensor<2, dim>> result;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const std::vector<Tensor<1, dim>> rows = evaluate(lattice, d);
        result.resize(rows.size());
        for (std::size_t q = 0; q < rows.size(); ++q)
          result[q][d] = rows[q];
      }
    return result;
  }

  template CellLattice<2>
  corner_lattice(const CoarseMesh<2> &, unsigned int);
  template CellLattice<3>
  corner_lattice(const CoarseMesh<3> &, unsigned int);
  template CellLattice<2>
  node_lattice(const CoarseMesh<2> &, unsigned int);
  template CellLattice<3>
  node_lattice(const CoarseMesh<3> &, unsigned int);
  template class CellGeometry<2>;
  template class CellGeometry<3>;
} // namespace DGDissipation::internal
