#include "base/cell_values.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

namespace DGDissipation::internal
{
  dealii::FullMatrix<double>
  interpolation_matrix(const unsigned int n_nodes, const std::vector<double> &points)
  {
    const auto basis = dealii::Polynomials::generate_complete_Lagrange_basis(
      dealii::QGauss<1>(n_nodes).get_points());
    dealii::FullMatrix<double> matrix(points.size(), n_nodes);
    for (std::size_t i = 0; i < points.size(); ++i)
      for (unsigned int j = 0; j < n_nodes; ++j)
        matrix(i, j) = basis[j].value(points[i]);
    return matrix;
  }


  std::vector<double>
  gauss_points(const unsigned int n)
  {
    const dealii::QGauss<1> rule(n);
    std::vector<double>     points(n);
    for (unsigned int q = 0; q < n; ++q)
      points[q] = rule.point(q)[0];
    return points;
  }


  void
  CellValues::assign(const std::array<std::size_t, 3> &new_extents, const double *first)
  {
    extents = new_extents;
    values.assign(first, first + extents[0] * extents[1] * extents[2]);
  }


  void
  CellValues::transform(const unsigned int axis, const dealii::FullMatrix<double> &matrix)
  {
    const std::size_t n_in = matrix.n(), n_out = matrix.m();
    const std::size_t inner   = axis == 0 ? 1 : axis == 1 ? extents[0] : extents[0] * extents[1];
    const std::size_t n_outer = values.size() / (inner * n_in);

    scratch.assign(n_outer * n_out * inner, 0);
    double *out = scratch.data();
    for (std::size_t outer = 0; outer < n_outer; ++outer)
      for (std::size_t i = 0; i < n_out; ++i, out += inner)
        for (std::size_t j = 0; j < n_in; ++j)
          {
            const double entry = matrix(i, j), *in = &values[(outer * n_in + j) * inner];
            DEAL_II_OPENMP_SIMD_PRAGMA
            for (std::size_t line = 0; line < inner; ++line)
              out[line] += entry * in[line];
          }
    values.swap(scratch);
    extents[axis] = n_out;
  }
} // namespace DGDissipation::internal
