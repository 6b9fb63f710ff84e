#ifndef adaptive_sip_poisson_solver_h
#define adaptive_sip_poisson_solver_h

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_interface_values.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

/**
 * Stands for your own code, and knows nothing of DGDissipation. It solves -Laplace u = 1 on an
 * L-shaped domain with u = 0 on the boundary, by the symmetric interior penalty method.
 */
class PoissonSolver
{
public:
  explicit PoissonSolver(const unsigned int degree)
    : penalty_factor(degree * (degree + 1))
    , mapping(1)
    , element(degree)
    , dof_handler(triangulation)
  {
    dealii::GridGenerator::hyper_L(triangulation);
    triangulation.refine_global(1);
  }

  /// Returns u . A u.
  double
  solve()
  {
    dof_handler.distribute_dofs(element);
    dealii::DynamicSparsityPattern couplings(dof_handler.n_dofs());
    dealii::DoFTools::make_flux_sparsity_pattern(dof_handler, couplings);
    dealii::SparsityPattern pattern;
    pattern.copy_from(couplings);

    dealii::SparseMatrix<double> matrix(pattern);
    solution.reinit(dof_handler.n_dofs());
    assemble_cells(matrix, solution);
    assemble_faces(matrix);
    dealii::SparseDirectUMFPACK().solve(matrix, solution);
    return matrix.matrix_norm_square(solution);
  }

  /// The penalty is this number times the mean of 1/h, and twice as much on the boundary.
  const double penalty_factor;

  dealii::Triangulation<2>  triangulation;
  const dealii::MappingQ<2> mapping;
  const dealii::FE_DGQ<2>   element;
  dealii::DoFHandler<2>     dof_handler;
  dealii::Vector<double>    solution;

private:
  void
  assemble_cells(dealii::SparseMatrix<double> &matrix, dealii::Vector<double> &rhs) const
  {
    dealii::FEValues<2> values(mapping, element, dealii::QGauss<2>(element.degree + 1), flags());
    std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        values.reinit(cell);
        cell->get_dof_indices(indices);
        for (const unsigned int q : values.quadrature_point_indices())
          for (const unsigned int i : values.dof_indices())
            {
              rhs[indices[i]] += values.JxW(q) * values.shape_value(i, q);
              for (const unsigned int j : values.dof_indices())
                matrix.add(indices[i],
                           indices[j],
                           values.JxW(q) * values.shape_grad(i, q) * values.shape_grad(j, q));
            }
      }
  }

  void
  assemble_faces(dealii::SparseMatrix<double> &matrix) const
  {
    const unsigned int           whole = dealii::numbers::invalid_unsigned_int;
    dealii::FEInterfaceValues<2> values(mapping,
                                        element,
                                        dealii::QGauss<1>(element.degree + 1),
                                        flags() | dealii::update_normal_vectors);

    // The cells are squares. An inner face is visited from its finer cell, or else its first.
    for (const auto &cell : dof_handler.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        {
          const double inverse_h = 1 / cell->face(f)->measure();
          if (cell->at_boundary(f))
            {
              values.reinit(cell, f);
              add_face(matrix, values, 2 * penalty_factor * inverse_h);
            }
          else if (cell->neighbor_is_coarser(f))
            {
              const auto [face, subface] = cell->neighbor_of_coarser_neighbor(f);
              values.reinit(cell, f, whole, cell->neighbor(f), face, subface);
              add_face(matrix, values, penalty_factor * (inverse_h + inverse_h / 2) / 2);
            }
          else if (cell->neighbor(f)->is_active() && cell->index() < cell->neighbor_index(f))
            {
              values.reinit(
                cell, f, whole, cell->neighbor(f), cell->neighbor_of_neighbor(f), whole);
              add_face(matrix, values, penalty_factor * inverse_h);
            }
        }
  }

  static void
  add_face(dealii::SparseMatrix<double>       &matrix,
           const dealii::FEInterfaceValues<2> &values,
           const double                        penalty)
  {
    const auto indices = values.get_interface_dof_indices();
    for (unsigned int q = 0; q < values.n_quadrature_points; ++q)
      {
        const auto jump = [&](const unsigned int i) {
          return values.jump_in_shape_values(i, q);
        };
        const auto flux = [&](const unsigned int i) {
          return values.average_of_shape_gradients(i, q) * values.normal(q);
        };
        for (unsigned int i = 0; i < indices.size(); ++i)
          for (unsigned int j = 0; j < indices.size(); ++j)
            matrix.add(indices[i],
                       indices[j],
                       values.JxW(q) *
                         (penalty * jump(i) * jump(j) - flux(i) * jump(j) - jump(i) * flux(j)));
      }
  }

  static dealii::UpdateFlags
  flags()
  {
    return dealii::update_values | dealii::update_gradients | dealii::update_JxW_values;
  }
};

#endif
