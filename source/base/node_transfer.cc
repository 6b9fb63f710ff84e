#include "base/node_transfer.h"

#include <deal.II/base/utilities.h>

#include <algorithm>

#include "base/cell_values.h"
#include "base/tensor_product.h"

namespace DGDissipation::internal
{
  NodeTransfer::NodeTransfer(const unsigned int           dim,
                             const unsigned int           n_nodes,
                             const dealii::Quadrature<1> &rule)
    : dim(dim)
    , is_identity(rule.size() == n_nodes && rule.point(0)[0] > 0)
    , projection(n_nodes, rule.size())
    , scratch(2 * dealii::Utilities::pow(rule.size(), dim))
  {
    std::vector<double> points(rule.size());
    for (unsigned int q = 0; q < rule.size(); ++q)
      points[q] = rule.point(q)[0];
    interpolation = interpolation_matrix(n_nodes, points);

    dealii::FullMatrix<double> weighted = interpolation, mass(n_nodes);
    for (unsigned int q = 0; q < rule.size(); ++q)
      for (unsigned int i = 0; i < n_nodes; ++i)
        weighted(q, i) *= rule.weight(q);
    interpolation.Tmmult(mass, weighted);
    mass.gauss_jordan();
    mass.mTmult(projection, weighted);
  }


  void
  NodeTransfer::to_points(const Simd *in, Simd *out)
  {
    apply(interpolation, false, in, out);
  }


  void
  NodeTransfer::to_nodes(const Simd *in, Simd *out)
  {
    apply(projection, false, in, out);
  }


  void
  NodeTransfer::integrals_to_points(const Simd *in, Simd *out)
  {
    apply(projection, true, in, out);
  }


  void
  NodeTransfer::apply(const dealii::FullMatrix<double> &matrix,
                      const bool                        transpose,
                      const Simd                       *in,
                      Simd                             *out)
  {
    const auto m = static_cast<unsigned int>(matrix.m()), n = static_cast<unsigned int>(matrix.n());
    const Matrix1D view{&matrix(0, 0), m, n, n, 1}, factor  = transpose ? view.transposed() : view;
    if (!is_identity)
      apply_tensor_product({{factor, factor, factor}}, dim, in, out, scratch.data());
    else if (in != out)
      std::copy_n(in, dealii::Utilities::pow(n, dim), out);
  }
} // namespace DGDissipation::internal
