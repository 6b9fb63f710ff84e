#ifndef dg_dissipation_tests_flow_general_dense_projection_h
#define dg_dissipation_tests_flow_general_dense_projection_h

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/lapack_full_matrix.h>

#include <map>

namespace DGDissipation::Testing
{
  /// One linear condition on the entries of a nodal vector.
  using Condition = std::map<unsigned int, double>;

  /// What makes a nodal vector of unit-cell components a divergence-free field of RT_[k].
  template <int dim>
  std::vector<Condition>
  divergence_free_conditions(const dealii::DoFHandler<dim> &dofs)
  {
    const unsigned int      n = dofs.get_fe().degree + 1, n_nodes = dealii::Utilities::pow(n, dim);
    const dealii::QGauss<1> nodes(n);
    const auto basis = dealii::Polynomials::generate_complete_Lagrange_basis(nodes.get_points());
    const dealii::Polynomials::Legendre highest(n - 1);

    std::vector<Condition> conditions;
    for (const auto &cell : dofs.active_cell_iterators())
      for (unsigned int node = 0; node < n_nodes; ++node)
        {
          Condition divergence;
          for (unsigned int axis = 0, stride = 1; axis < dim; ++axis, stride *= n)
            {
              // Adds the sum of factor(i) times component c in node i of the line through the node.
              const unsigned int place = node / stride % n;
              const auto         add =
                [&](Condition &sum, const auto &owner, const unsigned int c, const auto &factor) {
                  for (unsigned int i = 0; i < n; ++i)
                    sum[owner->dof_index(c * n_nodes + node - place * stride + i * stride)] +=
                      factor(i);
                };
              add(divergence, cell, axis, [&](auto i) {
                return basis[i].derivative().value(nodes.point(place)[0]);
              });
              if (place > 0)
                continue;

              for (unsigned int c = 0; c < dim; ++c)
                if (c != axis)
                  add(conditions.emplace_back(), cell, c, [&](auto i) {
                    return nodes.weight(i) * highest.value(nodes.point(i)[0]);
                  });
              for (const unsigned int side : {0, 1})
                {
                  const unsigned int face = 2 * axis + side;
                  add(conditions.emplace_back(), cell, axis, [&](auto i) {
                    return basis[i].value(1. * side);
                  });
                  if (!cell->at_boundary(face) || cell->has_periodic_neighbor(face))
                    add(conditions.back(),
                        cell->neighbor_or_periodic_neighbor(face),
                        axis,
                        [&](auto i) { return -basis[i].value(1. - side); });
                }
            }
          conditions.push_back(divergence);
        }
    return conditions;
  }

  /**
   * The L2 projection onto the divergence-free fields of RT_[k] on a serial box, from its
   * definition by a singular value decomposition. It shares no code with the solver.
   */
  template <int dim>
  dealii::LinearAlgebra::distributed::Vector<double>
  project_densely(const dealii::DoFHandler<dim>                     &dofs,
                  dealii::LinearAlgebra::distributed::Vector<double> u)
  {
    // Times these factors, the entries have the L2 norm as their Euclidean norm.
    const dealii::QGauss<dim> nodes(dofs.get_fe().degree + 1);
    std::vector<double>       scale(u.size());
    for (const auto &cell : dofs.active_cell_iterators())
      for (unsigned int i = 0; i < dim * nodes.size(); ++i)
        scale[cell->dof_index(i)] = cell->extent_in_direction(i / nodes.size()) *
                                    std::sqrt(nodes.weight(i % nodes.size()) / cell->measure());

    const std::vector<Condition>     conditions = divergence_free_conditions(dofs);
    dealii::LAPACKFullMatrix<double> matrix(std::max<std::size_t>(conditions.size(), u.size()),
                                            u.size());
    for (unsigned int row = 0; row < conditions.size(); ++row)
      for (const auto &[i, factor] : conditions[row])
        matrix(row, i) = factor / scale[i];
    matrix.compute_svd();

    const auto &directions = matrix.get_svd_vt();
    for (unsigned int m = 0; m < u.size() && matrix.singular_value(m) > 1e-9; ++m)
      {
        double amplitude = 0;
        for (unsigned int i = 0; i < u.size(); ++i)
          amplitude += directions(m, i) * scale[i] * u[i];
        for (unsigned int i = 0; i < u.size(); ++i)
          u[i] -= amplitude * directions(m, i) / scale[i];
      }
    return u;
  }
} // namespace DGDissipation::Testing

#endif
