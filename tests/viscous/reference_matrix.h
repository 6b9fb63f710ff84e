#ifndef dg_dissipation_tests_viscous_reference_matrix_h
#define dg_dissipation_tests_viscous_reference_matrix_h

#include <deal.II/base/polynomial.h>

#include <deal.II/lac/full_matrix.h>

#include "form_samples.h"

namespace DGDissipation::Testing
{
  /**
   * Assembles nu a_h: the interior penalty methods
   * from jumps and averages, and HDG with explicit facet unknowns, whose Schur complement is then
   * formed. Each rank holds the contribution of its own cells to the whole matrix.
   */
  template <int dim>
  class ReferenceMatrix : private FormSamples<dim>
  {
  public:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;

    ReferenceMatrix(const Mapping<dim>                        &mapping,
                    const DoFHandler<dim>                     &dofs,
                    const ViscousForm<dim>                    &form,
                    const std::function<double(const Cell &)> &lambda)
      : FormSamples<dim>(mapping, dofs, form, lambda)
      , matrix(dofs.n_dofs(), dofs.n_dofs())
    {
      for (const auto &cell : dofs.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            add_cell(cell);
            if (form.scheme != Scheme::conforming)
              for (const unsigned int f : cell->face_indices())
                add_face(cell, f);
          }
    }

    FullMatrix<double> matrix;

  private:
    using Base = FormSamples<dim>;
    using Base::form;
    using Base::n;
    using Base::on_cell;
    using Base::on_face;
    using typename Base::Indices;
    using typename Base::Side;

    void
    add_cell(const Cell &cell)
    {
      on_cell.reinit(cell);
      const Indices indices = Base::indices_of(cell);
      for (const unsigned int q : on_cell.quadrature_point_indices())
        {
          std::vector<Tensor<2, dim>> gradients;
          for (const unsigned int i : on_cell.dof_indices())
            gradients.push_back(this->gradient(on_cell, i, q));
          const double weight = on_cell.JxW(q) * this->viscosity(cell, on_cell.quadrature_point(q));
          for (const unsigned int i : on_cell.dof_indices())
            {
              const Tensor<2, dim> flux = weight * this->stress(gradients[i]);
              for (const unsigned int j : on_cell.dof_indices())
                for (unsigned int c = 0; c < this->count; ++c)
                  matrix(indices[i], indices[j]) += flux[c] * gradients[j][c];
            }
        }
    }

    void
    add_face(const Cell &cell, const unsigned int f)
    {
      const std::vector<Side> sides = this->sides_of(cell, f);
      if (sides.empty())
        return;

      Indices indices;
      for (const Side &side : sides)
        indices.insert(indices.end(), side.indices.begin(), side.indices.end());
      const FullMatrix<double> local =
        form.scheme == Scheme::hdiv_hdg ? hybrid(sides) : interior_penalty(sides);
      for (unsigned int i = 0; i < indices.size(); ++i)
        for (unsigned int j = 0; j < indices.size(); ++j)
          matrix(indices[i], indices[j]) += local(i, j);
    }

    /// local += weight (a_i.penalized_j - a_i.b_j - symmetry b_i.a_j)
    static void
    add_products(FullMatrix<double>                &local,
                 const std::vector<Tensor<1, dim>> &a,
                 const std::vector<Tensor<1, dim>> &penalized,
                 const std::vector<Tensor<1, dim>> &b,
                 const double                       weight,
                 const double                       symmetry)
    {
      for (unsigned int i = 0; i < a.size(); ++i)
        for (unsigned int j = 0; j < a.size(); ++j)
          local(i, j) += weight * (a[i] * (penalized[j] - b[j]) - symmetry * b[i] * a[j]);
    }

    FullMatrix<double>
    interior_penalty(const std::vector<Side> &sides) const
    {
      FullMatrix<double> local(sides.size() * sides[0].indices.size());
      for (unsigned int q = 0; q < sides[0].points.size(); ++q)
        {
          const std::vector<Tensor<1, dim>> jumps = this->jumps(sides, q);
          std::vector<Tensor<1, dim>>       penalized, averages;
          for (unsigned int s = 0; s < sides.size(); ++s)
            for (unsigned int i = 0; i < sides[s].indices.size(); ++i)
              {
                penalized.push_back(this->penalize(sides, q, jumps[penalized.size()]));
                averages.push_back((s == 0 ? 1. : -1.) / sides.size() * sides[s].viscosities[q] *
                                   sides[s].tractions(q, i));
              }
          add_products(local,
                       jumps,
                       penalized,
                       averages,
                       sides[0].weights[q],
                       form.scheme == Scheme::nip ? -1 : 1);
        }
      return local;
    }

    /// Legendre polynomials times tangent vectors. They span all tangential values in the points.
    std::vector<Tensor<1, dim>>
    facet_basis(const unsigned int q, const Tensor<1, dim> &normal) const
    {
      std::vector<Tensor<1, dim>> basis;
      if constexpr (dim > 1)
        for (unsigned int t = 0; t < dim - 1; ++t)
          for (unsigned int mode = 0; mode < on_face.n_quadrature_points; ++mode)
            {
              Tensor<1, dim> tangent;
              if constexpr (dim == 2)
                tangent = cross_product_2d(normal);
              else
                tangent = cross_product_3d(normal, Point<3>(0.7, -0.5, 0.9));
              if constexpr (dim == 3)
                if (t == 1)
                  tangent = cross_product_3d(normal, tangent);
              for (unsigned int d = 0; d < dim - 1; ++d)
                tangent *= Polynomials::Legendre(d == 0 ? mode % n : mode / n)
                             .value(on_face.get_quadrature().point(q)[d]);
              basis.push_back(tangent);
            }
      return basis;
    }

    FullMatrix<double>
    hybrid(const std::vector<Side> &sides) const
    {
      const BoundaryType type =
        sides.size() == 2 ?
          BoundaryType::neumann :
          form.boundaries.at(sides[0].cell->face(sides[0].face_no)->boundary_id());
      const unsigned int per_cell = sides[0].indices.size();
      const unsigned int n_cell   = sides.size() * per_cell;
      const unsigned int n_facet =
        type == BoundaryType::dirichlet ? 0 : (dim - 1) * on_face.n_quadrature_points;

      FullMatrix<double> local(n_cell + n_facet);
      for (unsigned int s = 0; s < sides.size(); ++s)
        for (unsigned int q = 0; q < sides[0].points.size(); ++q)
          {
            const Tensor<1, dim>       &normal = sides[0].normals[q];
            std::vector<Tensor<1, dim>> differences(local.m());
            std::vector<Tensor<1, dim>> tractions(local.m());
            for (unsigned int i = 0; i < per_cell; ++i)
              {
                const Tensor<1, dim> &value   = sides[s].values(q, i);
                differences[s * per_cell + i] = value - (value * normal) * normal;
                tractions[s * per_cell + i]   = sides[s].tractions(q, i);
              }
            const auto facet = facet_basis(q, normal);
            for (unsigned int i = 0; i < n_facet; ++i)
              differences[n_cell + i] = -facet[i];
            std::vector<Tensor<1, dim>> penalized = differences;
            for (Tensor<1, dim> &value : penalized)
              value *= sides[s].lambda_over_h;
            add_products(local,
                         differences,
                         penalized,
                         tractions,
                         sides[0].weights[q] * sides[s].viscosities[q],
                         1);
          }

      // No other face sees these facet unknowns, so Gaussian elimination can remove them here.
      for (unsigned int pivot = local.m(); pivot-- > n_cell;)
        for (unsigned int i = 0; i < pivot; ++i)
          local.add_row(i, -local(i, pivot) / local(pivot, pivot), pivot);
      return local;
    }
  };
} // namespace DGDissipation::Testing

#endif
