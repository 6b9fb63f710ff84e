#include "flow/general/sparse_inverse.h"

#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <memory>

namespace DGDissipation::internal
{
  namespace
  {
    struct SparseFactors
    {
      SparseFactors(const LinearMap &map, const NodalVector &layout, const bool is_singular)
        : matrix(layout.locally_owned_elements(), layout.get_mpi_communicator())
        , solver(control)
      {
        // Relative to the diagonal.
        constexpr double round_off = 1e-14;

        NodalVector unit(layout), column(layout);
        for (dealii::types::global_dof_index j = 0; j < layout.size(); ++j)
          {
            unit = 0;
            if (unit.in_local_range(j))
              unit[j] = 1;
            map(column, unit);

            const double diagonal = unit * column;
            for (const auto i : layout.get_partitioner()->locally_owned_range())
              // This fixes the constant. A small shift would let it amplify round-off.
              if (is_singular && i == 0 && j == 0)
                matrix.set(i, j, diagonal > 0 ? 2 * diagonal : 1.);
              else if (std::abs(column[i]) > round_off * diagonal)
                matrix.set(i, j, column[i]);
          }
        matrix.compress(dealii::VectorOperation::insert);
        solver.initialize(matrix);
      }

      dealii::TrilinosWrappers::SparseMatrix matrix;
      dealii::SolverControl                  control{1, 0, false, false};
      dealii::TrilinosWrappers::SolverDirect solver;
    };
  } // namespace

  LinearMap
  make_sparse_inverse(const LinearMap &matrix, const NodalVector &layout, const bool is_singular)
  {
    return [factors = std::make_shared<SparseFactors>(matrix, layout, is_singular)](
             NodalVector &dst, const NodalVector &src) {
      factors->solver.solve(dst, src);
    };
  }
} // namespace DGDissipation::internal
