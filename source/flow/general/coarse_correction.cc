#include "flow/general/coarse_correction.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

#include "flow/iterative/linear_solvers.h"


namespace DGDissipation::internal
{
  using namespace dealii;

  template <int dim>
  struct CoarseCorrection<dim>::Implementation
  {
    static constexpr unsigned int n_vertices = 1U << dim;

    struct Cell
    {
      std::size_t                                     place;
      std::array<types::global_dof_index, n_vertices> vertex_dofs;
    };

    Implementation(const BrokenSpace<dim>        &space,
                   const Mesh<dim>               &mesh,
                   const std::vector<Point<dim>> &unit_points,
                   std::vector<unsigned int>      fine_entries)
      : entries(std::move(fine_entries))
    {
      DoFHandler<dim> dofs(space.dof_handler.get_triangulation());
      dofs.distribute_dofs(FE_Q<dim>(1));
      const IndexSet relevant_dofs = DoFTools::extract_locally_relevant_dofs(dofs);
      rhs.reinit(dofs.locally_owned_dofs(), relevant_dofs, space.communicator());
      solution.reinit(rhs);

      compatibility::reinit_constraints(constraints, dofs.locally_owned_dofs(), relevant_dofs);
      DoFTools::make_hanging_node_constraints(dofs, constraints);
      for (unsigned int d = 0; d < dim; ++d)
        if (mesh.periodic[d])
          DoFTools::make_periodicity_constraints(dofs, 2 * d, 2 * d + 1, d, constraints);
      for (const auto &[id, boundary] : mesh.boundaries)
        if (boundary.kind == BoundaryKind::outflow)
          DoFTools::make_zero_boundary_constraints(dofs, id, constraints);
      constraints.close();

      for (const Point<dim> &node : unit_points)
        {
          interpolation.emplace_back();
          for (unsigned int v = 0; v < n_vertices; ++v)
            interpolation.back()[v] = dofs.get_fe().shape_value(v, node);
        }

      assemble(space, dofs);

      TrilinosWrappers::PreconditionAMG::AdditionalData data;
      data.smoother_sweeps       = 3;
      data.aggregation_threshold = 0.02;
      amg.initialize(matrix, data);
    }

    /// The square of the diagonal of the bounding box.
    static double
    squared_diameter(const Triangulation<dim> &triangulation)
    {
      std::vector<Point<dim>> vertices;
      for (const auto &cell : triangulation.cell_iterators_on_level(0))
        for (const unsigned int v : cell->vertex_indices())
          vertices.push_back(cell->vertex(v));
      const auto corners = BoundingBox<dim>(vertices).get_boundary_points();
      return corners.first.distance_square(corners.second);
    }

    void
    assemble(const BrokenSpace<dim> &space, const DoFHandler<dim> &dofs)
    {
      TrilinosWrappers::SparsityPattern pattern(dofs.locally_owned_dofs(), space.communicator());
      DoFTools::make_sparsity_pattern(dofs, pattern, constraints, false);
      pattern.compress();
      matrix.reinit(pattern);

      // A mass term far below the lowest eigenvalue takes the constants out of the null space.
      const double shift = 0.01 / squared_diameter(dofs.get_triangulation());

      FEValues<dim>                        values(space.mapping,
                           dofs.get_fe(),
                           QGauss<dim>(2),
                           update_values | update_gradients | update_JxW_values);
      FullMatrix<double>                   cell_matrix(n_vertices, n_vertices);
      std::vector<types::global_dof_index> indices(n_vertices);

      auto pressure_cell = space.dof_handler.begin_active();
      for (auto cell = dofs.begin_active(); cell != dofs.end(); ++cell, ++pressure_cell)
        if (cell->is_locally_owned())
          {
            values.reinit(cell);
            cell_matrix = 0;
            for (const unsigned int q : values.quadrature_point_indices())
              for (unsigned int i = 0; i < n_vertices; ++i)
                for (unsigned int j = 0; j < n_vertices; ++j)
                  cell_matrix(i, j) +=
                    (values.shape_grad(i, q) * values.shape_grad(j, q) +
                     shift * values.shape_value(i, q) * values.shape_value(j, q)) *
                    values.JxW(q);
            cell->get_dof_indices(indices);
            constraints.distribute_local_to_global(cell_matrix, indices, matrix);

            cells.push_back({place_of(pressure_cell), {}});
            std::copy(indices.begin(), indices.end(), cells.back().vertex_dofs.begin());
          }
      matrix.compress(VectorOperation::add);
    }

    unsigned int
    entry_of(const Cell &cell, const unsigned int point) const
    {
      return entries[cell.place * interpolation.size() + point];
    }

    void
    restrict_residual(const NodalVector &residual)
    {
      rhs = 0;
      for (const Cell &cell : cells)
        {
          std::array<double, n_vertices> local{};
          for (unsigned int i = 0; i < interpolation.size(); ++i)
            if (const unsigned int entry = entry_of(cell, i);
                entry != numbers::invalid_unsigned_int)
              for (unsigned int v = 0; v < n_vertices; ++v)
                local[v] += interpolation[i][v] * residual.local_element(entry);
          constraints.distribute_local_to_global(
            local.begin(), local.end(), cell.vertex_dofs.begin(), rhs);
        }
      rhs.compress(VectorOperation::add);
    }

    void
    add_solution(NodalVector &pressure) const
    {
      const ScopedGhosts ghosts(solution);
      for (const Cell &cell : cells)
        {
          std::array<double, n_vertices> local{};
          constraints.get_dof_values(
            solution, cell.vertex_dofs.begin(), local.begin(), local.end());
          for (unsigned int i = 0; i < interpolation.size(); ++i)
            if (const unsigned int entry = entry_of(cell, i);
                entry != numbers::invalid_unsigned_int)
              pressure.local_element(entry) +=
                std::inner_product(local.begin(), local.end(), interpolation[i].begin(), 0.);
        }
    }

    const std::vector<unsigned int> entries;
    AffineConstraints<double>       constraints;
    std::vector<Cell>               cells;

    /// The shape functions of Q_1 in each of the unit points.
    std::vector<std::array<double, n_vertices>> interpolation;

    TrilinosWrappers::SparseMatrix    matrix;
    TrilinosWrappers::PreconditionAMG amg;
    NodalVector                       rhs;
    NodalVector                       solution;
  };

  template <int dim>
  CoarseCorrection<dim>::CoarseCorrection(const BrokenSpace<dim>        &space,
                                          const Mesh<dim>               &mesh,
                                          const std::vector<Point<dim>> &unit_points,
                                          std::vector<unsigned int>      entries)
    : implementation(std::make_unique<Implementation>(space, mesh, unit_points, std::move(entries)))
  {}

  template <int dim>
  CoarseCorrection<dim>::~CoarseCorrection() = default;

  template <int dim>
  void
  CoarseCorrection<dim>::add_to(NodalVector &pressure, const NodalVector &residual) const
  {
    implementation->restrict_residual(residual);
    implementation->amg.vmult(implementation->solution, implementation->rhs);
    implementation->add_solution(pressure);
  }

  template class CoarseCorrection<2>;
  template class CoarseCorrection<3>;
} // namespace DGDissipation::internal
