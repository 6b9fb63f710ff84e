#ifndef dg_dissipation_flow_general_cell_smoother_h
#define dg_dissipation_flow_general_cell_smoother_h

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <deal.II/lac/lapack_full_matrix.h>

#include "base/evaluator.h"
#include "base/tensor_product.h"

namespace DGDissipation::internal
{
  /**
   * A block Jacobi method for the scalar interior penalty Laplacian. Each block is that of a brick
   * with the mean metric of the cell, and is inverted by fast diagonalization.
   */
  template <int dim>
  class CellSmoother
  {
  public:
    /// The penalty is @p lambda / h.
    CellSmoother(const BrokenSpace<dim> &space, const double lambda)
      : space(space)
    {
      const dealii::Vector<double> eigenvalues = diagonalize_unit_interval(lambda);
      const unsigned int           n           = eigenvalues.size();

      CellEvaluator<dim, 1> cell(space);
      inverse_eigenvalues.resize(space.matrix_free().n_cell_batches() * cell.dofs_per_cell);
      for (unsigned int batch = 0; batch < space.matrix_free().n_cell_batches(); ++batch)
        {
          cell.reinit(batch);

          // |K| / h_d^2 on a brick.
          dealii::Tensor<1, dim, Simd> metric;
          for (unsigned int q = 0; q < cell.n_q_points; ++q)
            for (unsigned int d = 0; d < dim; ++d)
              metric[d] += transpose(cell.inverse_jacobian(q))[d].norm_square() * cell.JxW(q);

          for (unsigned int i = 0; i < cell.dofs_per_cell; ++i)
            {
              Simd sum = 0.;
              for (unsigned int d = 0, rest = i; d < dim; ++d, rest /= n)
                sum += metric[d] * eigenvalues[rest % n];
              inverse_eigenvalues[batch * cell.dofs_per_cell + i] = 1. / sum;
            }
        }
    }

    void
    vmult(NodalVector &dst, const NodalVector &src) const
    {
      const unsigned int n = modes.m();
      const Matrix1D     to_nodes{&modes(0, 0), n, n, n};
      const Matrix1D     to_modes = to_nodes.transposed();

      CellEvaluator<dim, 1> cell(space);
      Simd                 *values = cell.begin_dof_values();
      for (unsigned int batch = 0; batch < space.matrix_free().n_cell_batches(); ++batch)
        {
          cell.reinit(batch);
          cell.read_dof_values(src);
          apply_tensor_product({{to_modes, to_modes, to_modes}}, dim, values, values, nullptr);
          for (unsigned int i = 0; i < cell.dofs_per_cell; ++i)
            values[i] *= inverse_eigenvalues[batch * cell.dofs_per_cell + i];
          apply_tensor_product({{to_nodes, to_nodes, to_nodes}}, dim, values, values, nullptr);
          cell.set_dof_values(dst);
        }
    }

  private:
    /// Solves A s = mu M s for the block of one unit interval, and stores the s with s.M s = 1.
    dealii::Vector<double>
    diagonalize_unit_interval(const double lambda)
    {
      const unsigned int      n = space.local_space.n_nodes_1d();
      const dealii::QGauss<1> nodes(n);
      const auto basis = dealii::Polynomials::generate_complete_Lagrange_basis(nodes.get_points());

      // M is diagonal, so the basis can be normalized.
      const auto shape = [&](const unsigned int i, const unsigned int order, const double x) {
        std::array<double, 2> derivatives{};
        basis[i].value(x, 1, derivatives.data());
        return derivatives[order] / std::sqrt(nodes.weight(i));
      };

      dealii::LAPACKFullMatrix<double> block(n, n);
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int j = 0; j < n; ++j)
          {
            for (unsigned int q = 0; q < n; ++q)
              block(i, j) +=
                nodes.weight(q) * shape(i, 1, nodes.point(q)[0]) * shape(j, 1, nodes.point(q)[0]);
            for (const double x : {0., 1.})
              block(i, j) +=
                lambda * shape(i, 0, x) * shape(j, 0, x) -
                (x - 0.5) * (shape(i, 1, x) * shape(j, 0, x) + shape(i, 0, x) * shape(j, 1, x));
          }

      dealii::Vector<double> eigenvalues;
      block.compute_eigenvalues_symmetric(0, 2 * block.linfty_norm(), 0, eigenvalues, modes);
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int j = 0; j < n; ++j)
          modes(i, j) /= std::sqrt(nodes.weight(i));
      return eigenvalues;
    }

    const BrokenSpace<dim>     &space;
    dealii::FullMatrix<double>  modes;
    dealii::AlignedVector<Simd> inverse_eigenvalues;
  };
} // namespace DGDissipation::internal

#endif
