#include "flow/general/mass_matrix.h"
#include "base/piola.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <deal.II/lac/vector.h>

#include "base/tensor_product.h"
#include "flow/equations/scheme_settings.h"


namespace DGDissipation::internal
{
  using namespace dealii;

  template <int dim>
  MassMatrix<dim>::MassMatrix(const BrokenSpace<dim> &space)
    : space(space)
    , n_nodes_per_cell(Utilities::fixed_power<dim>(space.local_space.n_nodes_1d()))
  {
    const std::size_t n_nodes   = space.dof_handler.n_locally_owned_dofs() / dim;
    const bool        has_piola = space.local_space.raviart_thomas;
    for (Factors *factors : {&forward, &inverse})
      {
        factors->numbers.resize(n_nodes);
        factors->diagonal.resize(has_piola ? dim * n_nodes : 0);
        factors->coupling.resize(factors->diagonal.size());
      }

    const FE_Nothing<dim> element;
    FEValues<dim>         values(space.mapping,
                         element,
                         QGauss<dim>(space.local_space.n_nodes_1d()),
                         update_JxW_values | update_jacobians);
    for (const auto &cell : space.dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          values.reinit(typename Triangulation<dim>::cell_iterator(cell));
          const std::size_t first = place_of(cell) * dim * n_nodes_per_cell;
          std::size_t       node  = first / dim;
          for (unsigned int q = 0; q < n_nodes_per_cell; ++q, ++node)
            {
              forward.numbers[node] = values.JxW(q);
              inverse.numbers[node] = 1 / values.JxW(q);
              if (has_piola)
                {
                  const Tensor<2, dim> matrix =
                    values.get_quadrature().weight(q) * Piola<dim>(values.jacobian(q)).metric();
                  for (const auto &[factors, entries] :
                       {std::pair(&forward, matrix), std::pair(&inverse, invert(matrix))})
                    for (std::size_t c = 0, i = first + q; c < dim; ++c, i += n_nodes_per_cell)
                      {
                        factors->diagonal[i] = entries[c][c];
                        factors->coupling[i] = entries[c][(c + 1) % dim];
                      }
                }
            }
        }
  }

  template <int dim>
  void
  MassMatrix<dim>::multiply(const Factors &factors, NodalVector &dst, const NodalVector &src) const
  {
    const std::size_t size = dim * n_nodes_per_cell;
    for (std::size_t place = 0; place < src.locally_owned_size() / size; ++place)
      multiply_on_cell(factors, place, dst.begin() + place * size, src.begin() + place * size);
  }

  template <int dim>
  void
  MassMatrix<dim>::multiply_on_cell(const Factors    &factors,
                                    const std::size_t place,
                                    double           *out,
                                    const double     *in) const
  {
    const std::size_t n = n_nodes_per_cell, first = place * n;
    if (factors.diagonal.empty())
      for (unsigned int c = 0; c < dim; ++c)
        {
          DEAL_II_OPENMP_SIMD_PRAGMA
          for (unsigned int q = 0; q < n; ++q)
            out[c * n + q] = factors.numbers[first + q] * in[c * n + q];
        }
    else
      {
        const double *diagonal = &factors.diagonal[dim * first];
        const double *coupling = &factors.coupling[dim * first];
        DEAL_II_OPENMP_SIMD_PRAGMA
        for (std::size_t q = 0; q < n; ++q)
          {
            const std::size_t i = q + n, j = q + (dim - 1) * n;
            const double      x = in[q], y = in[i], z = dim == 3 ? in[j] : 0;
            out[q] = diagonal[q] * x + coupling[q] * y + coupling[j] * z;
            out[i] = diagonal[i] * y + coupling[q] * x + coupling[i] * z;
            if constexpr (dim == 3)
              out[j] = diagonal[j] * z + coupling[i] * y + coupling[j] * x;
          }
      }
  }

  template <int dim>
  void
  MassMatrix<dim>::vmult(NodalVector &dst, const NodalVector &src) const
  {
    multiply(forward, dst, src);
  }

  template <int dim>
  void
  MassMatrix<dim>::apply_inverse(NodalVector &dst, const NodalVector &src) const
  {
    multiply(inverse, dst, src);
  }

  template <int dim>
  double
  MassMatrix<dim>::inner_product(const NodalVector &u, const NodalVector &v) const
  {
    NodalVector weighted;
    weighted.reinit(u, true);
    vmult(weighted, u);
    return weighted * v;
  }

  template <int dim>
  void
  MassMatrix<dim>::project_function(NodalVector &u, const Function<dim> &f) const
  {
    const QGauss<1> rule(n_function_points(static_cast<int>(space.local_space.degree)));
    const auto      basis = Polynomials::generate_complete_Lagrange_basis(
      QGauss<1>(space.local_space.n_nodes_1d()).get_points());
    std::vector<double> basis_values;
    for (const auto &polynomial : basis)
      for (const Point<1> &x : rule.get_points())
        basis_values.push_back(polynomial.value(x[0]));
    const Matrix1D test{
      basis_values.data(), space.local_space.n_nodes_1d(), rule.size(), rule.size()};

    const FE_Nothing<dim> element;
    FEValues<dim>         values(space.mapping,
                         element,
                         Quadrature<dim>(rule),
                         update_quadrature_points | update_JxW_values | update_jacobians);
    const unsigned int    n_points = values.n_quadrature_points;

    std::vector<Vector<double>> f_values(n_points, Vector<double>(dim));
    AlignedVector<Simd>         integrand(dim * n_points), integrals(n_nodes_per_cell),
      scratch(2 * n_points);
    for (const auto &cell : space.dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          values.reinit(typename Triangulation<dim>::cell_iterator(cell));
          f.vector_value_list(values.get_quadrature_points(), f_values);
          for (unsigned int q = 0; q < n_points; ++q)
            {
              Tensor<1, dim> value;
              for (unsigned int c = 0; c < dim; ++c)
                value[c] = f_values[q][c];
              if (space.local_space.raviart_thomas)
                value = value * Piola<dim>(values.jacobian(q)).matrix;
              for (unsigned int c = 0; c < dim; ++c)
                integrand[c * n_points + q] = value[c] * values.JxW(q);
            }

          // Evaluating f costs far more than the lanes that go unused here.
          double *entry = u.begin() + place_of(cell) * dim * n_nodes_per_cell;
          for (unsigned int c = 0; c < dim; ++c)
            {
              apply_tensor_product({{test, test, test}},
                                   dim,
                                   &integrand[c * n_points],
                                   integrals.data(),
                                   scratch.data());
              for (const Simd &integral : integrals)
                *entry++ = integral[0];
            }
        }
    apply_inverse(u, u);
  }

  template <int dim>
  void
  MassMatrix<dim>::remove_mean_of_first_component(NodalVector &nodal) const
  {
    const auto entry = [&](const std::size_t node) -> double & {
      return nodal.local_element(node + (dim - 1) * (node - node % n_nodes_per_cell));
    };

    double integral = 0, volume = 0;
    for (std::size_t node = 0; node < forward.numbers.size(); ++node)
      {
        integral += forward.numbers[node] * entry(node);
        volume += forward.numbers[node];
      }
    const double mean = Utilities::MPI::sum(integral, space.communicator()) /
                        Utilities::MPI::sum(volume, space.communicator());
    for (std::size_t node = 0; node < forward.numbers.size(); ++node)
      entry(node) -= mean;
  }

  template class MassMatrix<2>;
  template class MassMatrix<3>;
} // namespace DGDissipation::internal
