#ifndef dg_dissipation_flow_equations_face_points_h
#define dg_dissipation_flow_equations_face_points_h

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/tensor.h>

#include <vector>

#include "base/cell_values.h"

// Points on a face of a cell, as CellValues with one point along the normal axis. That order does
// not depend on how the mesh has oriented the face.

namespace DGDissipation::internal
{
  template <int dim>
  dealii::Quadrature<dim>
  rule_on_face(const dealii::Quadrature<1> &rule, const unsigned int face_no)
  {
    std::array<dealii::Quadrature<1>, 3> rules{{rule, rule, rule}};
    rules[face_no / 2] = dealii::Quadrature<1>(dealii::Point<1>(face_no % 2));
    if constexpr (dim == 2)
      return dealii::QAnisotropic<2>(rules[0], rules[1]);
    else
      return dealii::QAnisotropic<3>(rules[0], rules[1], rules[2]);
  }

  /// The outward normal times the area, over that on the unit cell.
  template <int dim>
  dealii::Tensor<1, dim>
  area_vector(const dealii::Tensor<2, dim> &jacobian, const unsigned int face_no)
  {
    return (face_no % 2 == 0 ? -1. : 1.) * determinant(jacobian) * invert(jacobian)[face_no / 2];
  }

  /// From value(q) in the @p n points per axis of rule_on_face().
  template <typename Function>
  CellValues
  values_on_face(const unsigned int dim,
                 const unsigned int face_no,
                 const std::size_t  n,
                 const Function    &value)
  {
    CellValues result;
    result.extents              = {{n, n, dim == 3 ? n : 1}};
    result.extents[face_no / 2] = 1;
    result.values.resize(dim == 3 ? n * n : n);
    for (std::size_t q = 0; q < result.values.size(); ++q)
      result.values[q] = value(q);
    return result;
  }

  /// Multiplies by a matrix along each axis of the face.
  inline void
  transform_on_face(CellValues                       &values,
                    const unsigned int                dim,
                    const unsigned int                face_no,
                    const dealii::FullMatrix<double> &matrix)
  {
    for (unsigned int axis = 0; axis < dim; ++axis)
      if (axis != face_no / 2)
        values.transform(axis, matrix);
  }

  /// Continues the values into the cell, with these @p factors along the normal.
  inline void
  extend_from_face(CellValues                &values,
                   const unsigned int         face_no,
                   const std::vector<double> &factors)
  {
    values.transform(face_no / 2, dealii::FullMatrix<double>(factors.size(), 1, factors.data()));
  }

  /// Integrates values in @p n_points Gauss points with the Lagrange basis of @p n_nodes.
  inline dealii::FullMatrix<double>
  integration_matrix(const unsigned int n_nodes, const unsigned int n_points)
  {
    const dealii::QGauss<1>    rule(n_points);
    dealii::FullMatrix<double> matrix;
    matrix.copy_transposed(interpolation_matrix(n_nodes, gauss_points(n_points)));
    for (unsigned int i = 0; i < n_nodes; ++i)
      for (unsigned int q = 0; q < n_points; ++q)
        matrix(i, q) *= rule.weight(q);
    return matrix;
  }

  /// The L2 projection from those points to those nodes.
  inline dealii::FullMatrix<double>
  projection_matrix(const unsigned int n_nodes, const unsigned int n_points)
  {
    const dealii::QGauss<1>    nodes(n_nodes);
    dealii::FullMatrix<double> matrix = integration_matrix(n_nodes, n_points);
    for (unsigned int i = 0; i < n_nodes; ++i)
      for (unsigned int q = 0; q < n_points; ++q)
        matrix(i, q) /= nodes.weight(i);
    return matrix;
  }


} // namespace DGDissipation::internal

#endif
