#include "base/fast_diagonalization.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

namespace DGDissipation::internal
{
  using namespace dealii;

  FastDiagonalization::FastDiagonalization(const LocalSpace  &space,
                                           const unsigned int dim,
                                           const bool         is_lumped)
    : space(space)
    , dim(dim)
  {
    const unsigned int n = space.n_nodes_1d();
    const QGauss<1>    nodes(n);
    for (unsigned int size = space.degree + 1; size <= n; ++size)
      {
        // The matrices for the orthonormal Legendre polynomials on (0,1).
        LAPACKFullMatrix<double> stiffness(size);
        LAPACKFullMatrix<double> mass(size);
        for (unsigned int i = 0; i < size; ++i)
          {
            // The Gauss-Lobatto rule gets only the norm of the last one wrong.
            mass(i, i) = is_lumped && i + 1 == size ? 2 + 1. / i : 1;
            for (unsigned int j = i % 2; j < size; j += 2)
              stiffness(i, j) =
                2 * std::sqrt((2. * i + 1) * (2. * j + 1)) * std::min(i, j) * (std::min(i, j) + 1);
          }
        std::vector<Vector<double>> eigenvectors(size, Vector<double>(size));
        stiffness.compute_generalized_eigenvalues_symmetric(mass, eigenvectors);

        Basis1D &result = bases[size - space.degree - 1];
        result.eigenvalues.assign(n, 1);
        result.nodal_values.assign(std::size_t{n} * n, 0);
        for (unsigned int mode = 0; mode < size; ++mode)
          {
            result.eigenvalues[mode] = mode == 0 ? 0 : stiffness.eigenvalue(mode).real();
            for (unsigned int i = 0; i < size; ++i)
              {
                const Polynomials::Legendre polynomial(i);
                for (unsigned int node = 0; node < n; ++node)
                  result.nodal_values[node * n + mode] +=
                    eigenvectors[mode][i] * polynomial.value(nodes.point(node)[0]);
              }
          }
      }
  }

  const FastDiagonalization::Basis1D &
  FastDiagonalization::basis(const unsigned int component, const unsigned int axis) const
  {
    return bases[space.degree_along(component, axis) - space.degree];
  }

  bool
  FastDiagonalization::is_odd(const unsigned int component,
                              const unsigned int axis,
                              const unsigned int mode) const
  {
    const unsigned int         n       = space.n_nodes_1d();
    const std::vector<double> &values  = basis(component, axis).nodal_values;
    double                     overlap = 0;
    for (unsigned int node = 0; node < n; ++node)
      overlap += values[node * n + mode] * values[(n - 1 - node) * n + mode];
    return overlap < 0;
  }

  void
  FastDiagonalization::invert_eigenvalues(const unsigned int component,
                                          const Simd        *weights,
                                          Simd              *diagonal) const
  {
    const unsigned int n    = space.n_nodes_1d();
    unsigned int       size = 1;
    diagonal[0]             = 0.;
    for (unsigned int axis = 0; axis < dim; ++axis, size *= n)
      for (unsigned int mode = 1; mode < n; ++mode)
        for (unsigned int i = 0; i < size; ++i)
          diagonal[mode * size + i] =
            diagonal[i] + weights[axis] * basis(component, axis).eigenvalues[mode];
    for (unsigned int i = 1; i < size; ++i)
      diagonal[i] = 1. / diagonal[i];
  }

  void
  FastDiagonalization::apply(const unsigned int component,
                             const Simd        *diagonal,
                             const Simd        *in,
                             Simd              *out) const
  {
    transform(component, true, in, out);
    if (diagonal != nullptr)
      for (unsigned int i = 0, size = Utilities::pow(space.n_nodes_1d(), dim); i < size; ++i)
        out[i] *= diagonal[i];
    transform(component, false, out, out);
  }

  Simd
  FastDiagonalization::quadratic_form(const unsigned int component,
                                      const Simd        *diagonal,
                                      const Simd        *in,
                                      Simd              *scratch) const
  {
    transform(component, true, in, scratch);
    Simd sum = 0.;
    for (unsigned int i = 0, size = Utilities::pow(space.n_nodes_1d(), dim); i < size; ++i)
      sum += diagonal[i] * scratch[i] * scratch[i];
    return sum;
  }

  void
  FastDiagonalization::transform(const unsigned int component,
                                 const bool         to_modes,
                                 const Simd        *in,
                                 Simd              *out) const
  {
    const unsigned int      n = space.n_nodes_1d();
    std::array<Matrix1D, 3> matrices;
    for (unsigned int axis = 0; axis < dim; ++axis)
      {
        const Matrix1D to_nodes{basis(component, axis).nodal_values.data(), n, n, n, 1};
        matrices[axis] = to_modes ? to_nodes.transposed() : to_nodes;
      }
    apply_tensor_product(matrices, dim, in, out, nullptr);
  }
} // namespace DGDissipation::internal
