#include "viscous/cell_factors.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/table.h>

#include "base/evaluator.h"
#include "base/lanes.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    constexpr std::size_t
    row_start(const std::size_t row)
    {
      return row * (row + 1) / 2;
    }

    /// Entry (q, i) is the derivative of the basis function of node i in node q.
    Table<2, double>
    tabulate_derivatives(const unsigned int n)
    {
      const QGauss<1>     nodes(n);
      const auto          basis = Polynomials::generate_complete_Lagrange_basis(nodes.get_points());
      Table<2, double>    table(n, n);
      std::vector<double> values(2);
      for (unsigned int q = 0; q < n; ++q)
        for (unsigned int i = 0; i < n; ++i)
          {
            basis[i].value(nodes.point(q)[0], values);
            table(q, i) = values[1];
          }
      return table;
    }

    /// In a node, only the basis functions on the line along an axis have a derivative along it.
    template <int dim>
    void
    add_stiffness(const CellEvaluator<dim, 1> &cell,
                  const Table<2, double>      &derivatives,
                  Simd                        *matrix)
    {
      const std::size_t                n = derivatives.n_rows();
      const std::array<std::size_t, 3> stride{{1, n, n * n}};
      for (unsigned int q = 0; q < cell.n_q_points; ++q)
        {
          const Tensor<2, dim, Simd> axes   = cell.inverse_jacobian(q);
          const Tensor<2, dim, Simd> metric = cell.JxW(q) * transpose(axes) * axes;

          std::array<std::size_t, dim> place{};
          for (unsigned int a = 0; a < dim; ++a)
            place[a] = q / stride[a] % n;
          for (unsigned int a = 0; a < dim; ++a)
            for (std::size_t i = 0, row = q - place[a] * stride[a]; i < n; ++i, row += stride[a])
              for (unsigned int b = 0; b < dim; ++b)
                {
                  const Simd factor = derivatives(place[a], i) * metric[a][b];
                  for (std::size_t j = 0, column = q - place[b] * stride[b]; j < n && column <= row;
                       ++j, column += stride[b])
                    matrix[row_start(row) + column] += derivatives(place[b], j) * factor;
                }
        }
    }

    /// Overwrites @p x by L^-1 x, where L has the first @p n rows of the @p factor.
    void
    substitute_forward(const Simd *factor, const std::size_t n, Simd *x)
    {
      for (std::size_t i = 0; i < n; factor += ++i)
        x[i] = (x[i] - inner(factor, x, i)) * factor[i];
    }

    /// LAPACK would take one lane at a time. Returns whether the matrix is positive definite.
    bool
    decompose(Simd *matrix, const std::size_t n)
    {
      for (std::size_t i = 0; i < n; ++i)
        {
          Simd *const row = matrix + row_start(i);
          substitute_forward(matrix, i, row);
          const Simd pivot = row[i] - inner(row, row, i);
          if (!is_zero(1. - exceeds(pivot, 1e-6 * row[i])))
            return false;
          row[i] = 1. / std::sqrt(pivot);
        }
      return true;
    }
  } // namespace

  template <int dim>
  CellFactors<dim>::CellFactors(const BrokenSpace<dim> &space)
    : n_nodes(Utilities::fixed_power<dim>(space.local_space.n_nodes_1d()))
  {
    CellEvaluator<dim, 1> cell(space);
    if (space.local_space.raviart_thomas || !space.is_collocated() || n_nodes > max_nodes)
      return;

    const Table<2, double> derivatives = tabulate_derivatives(space.local_space.n_nodes_1d());
    factors.resize(space.matrix_free().n_cell_batches());
    for (unsigned int batch = 0; batch < factors.size(); ++batch)
      if (!space.is_cartesian(batch))
        {
          AlignedVector<Simd> &matrix = factors[batch];
          matrix.resize(row_start(n_nodes));
          cell.reinit(batch);
          add_stiffness<dim>(cell, derivatives, matrix.data());

          // This pins the constant. A cell whose pivots lose many digits is left to the iteration.
          matrix.back() *= 2.;
          if (!decompose(matrix.data(), n_nodes))
            matrix.clear();
        }
  }

  template <int dim>
  void
  CellFactors<dim>::solve(const unsigned int batch, Simd *x, const Simd *load) const
  {
    std::copy_n(load, n_nodes, x);
    substitute_forward(factors[batch].data(), n_nodes, x);
    for (std::size_t i = n_nodes; i-- > 0;)
      {
        const Simd *const row   = &factors[batch][row_start(i)];
        const Simd        value = x[i] *= row[i];
        DEAL_II_OPENMP_SIMD_PRAGMA
        for (std::size_t j = 0; j < i; ++j)
          x[j] -= value * row[j];
      }
  }

  template class CellFactors<1>;
  template class CellFactors<2>;
  template class CellFactors<3>;
} // namespace DGDissipation::internal
