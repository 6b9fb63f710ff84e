#ifndef dg_dissipation_tests_viscous_reference_matrix_h
#define dg_dissipation_tests_viscous_reference_matrix_h

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/fe/fe_values.h>

#include <deal.II/lac/full_matrix.h>

#include <dg_dissipation/viscous/viscous_form.h>

namespace DGDissipation::Testing
{
  using namespace dealii;

  /**
   * Assembles nu a_h with FEValues, sharing no code with the library: the interior penalty methods
   * from jumps and averages, and HDG with explicit facet unknowns, whose Schur complement is then
   * formed. Each rank holds the contribution of its own cells to the whole matrix.
   */
  template <int dim>
  class ReferenceMatrix
  {
  public:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;

    /// @p lambda gives the factor of 1/h for each cell. The form's own penalty is ignored.
    ReferenceMatrix(const Mapping<dim>                        &mapping,
                    const DoFHandler<dim>                     &dofs,
                    const ViscousForm<dim>                    &form,
                    const std::function<double(const Cell &)> &lambda)
      : matrix(dofs.n_dofs(), dofs.n_dofs())
      , form(form)
      , lambda(lambda)
      , first(form.components.first_selected_component(dofs.get_fe().n_components()))
      , count(form.components.n_selected_components(dofs.get_fe().n_components()))
      , n(form.n_q_points_1d)
      , on_cell(mapping, dofs.get_fe(), QGauss<dim>(n), cell_flags)
      , on_face(mapping, dofs.get_fe(), QGauss<dim - 1>(n), face_flags)
    {
      for (const auto &cell : dofs.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            add_cell(cell);
            if (form.scheme != Scheme::conforming)
              for (const unsigned int f : cell->face_indices())
                add_face(cell, f);
          }
      matrix *= form.viscosity;
    }

    FullMatrix<double> matrix;

  private:
    using Indices = std::vector<types::global_dof_index>;

    /// The shape functions of a cell on a face, by point and function.
    struct Side
    {
      Indices                     indices;
      Table<2, Tensor<1, dim>>    values;
      Table<2, Tensor<1, dim>>    derivatives;
      std::vector<Point<dim>>     points;
      std::vector<Tensor<1, dim>> normals;
      std::vector<double>         weights;
      double                      lambda_over_h = 0;
    };

    static Indices
    indices_of(const Cell &cell)
    {
      Indices indices(cell->get_fe().n_dofs_per_cell());
      cell->get_dof_indices(indices);
      return indices;
    }

    static bool
    is_inner(const Cell &cell, const unsigned int f)
    {
      return !cell->at_boundary(f) || cell->has_periodic_neighbor(f);
    }

    static double
    sum(const std::vector<double> &values)
    {
      return std::accumulate(values.begin(), values.end(), 0.);
    }

    /**
     * Where deal.II flips the sign of a Raviart-Thomas function, it flips the derivative of the
     * Piola map twice. This undoes that. It needs #on_cell on the same cell.
     */
    Tensor<1, dim>
    gradient(const FEValuesBase<dim> &values,
             const unsigned int       i,
             const unsigned int       q,
             const unsigned int       c) const
    {
      Tensor<1, dim> result  = values.shape_grad_component(i, q, c);
      const auto    &element = values.get_fe();
      if (element.is_primitive(i))
        return result;

      const FEValuesExtractors::Vector velocity(first);
      double                           sign = 0;
      for (unsigned int d = 0; d < dim; ++d)
        sign += on_cell.inverse_jacobian(0)[d] * on_cell[velocity].value(i, 0) *
                element.shape_value_component(i, on_cell.get_quadrature().point(0), first + d);

      const Tensor<1, dim>  value     = values[velocity].value(i, q);
      const Tensor<3, dim> &curvature = values.jacobian_pushed_forward_grad(q);
      for (unsigned int d = 0; d < dim && sign < 0; ++d)
        result += 2 * (value[d] * curvature[c - first][d] - value[c - first] * curvature[d][d]);
      return result;
    }

    void
    add_cell(const Cell &cell)
    {
      on_cell.reinit(cell);
      const Indices indices = indices_of(cell);
      for (const unsigned int q : on_cell.quadrature_point_indices())
        for (unsigned int c = first; c < first + count; ++c)
          {
            std::vector<Tensor<1, dim>> gradients;
            for (const unsigned int i : on_cell.dof_indices())
              gradients.push_back(gradient(on_cell, i, q, c));
            for (const unsigned int i : on_cell.dof_indices())
              for (const unsigned int j : on_cell.dof_indices())
                matrix(indices[i], indices[j]) += on_cell.JxW(q) * gradients[i] * gradients[j];
          }
    }

    Side
    sample(const Cell &cell, const FEFaceValuesBase<dim> &face) const
    {
      Side side{indices_of(cell),
                {face.n_quadrature_points, face.dofs_per_cell},
                {face.n_quadrature_points, face.dofs_per_cell},
                face.get_quadrature_points(),
                face.get_normal_vectors(),
                face.get_JxW_values()};
      for (const unsigned int q : face.quadrature_point_indices())
        for (const unsigned int i : face.dof_indices())
          for (unsigned int c = 0; c < count; ++c)
            {
              side.values(q, i)[c]      = face.shape_value_component(i, q, first + c);
              side.derivatives(q, i)[c] = gradient(face, i, q, first + c) * side.normals[q];
            }
      return side;
    }

    /// The whole face, or its children.
    std::vector<Side>
    pieces(const Cell &cell, const unsigned int f, const bool refined)
    {
      on_cell.reinit(cell);
      std::vector<Side> result;
      if (!refined)
        {
          on_face.reinit(cell, f);
          result.push_back(sample(cell, on_face));
        }
      else if constexpr (dim > 1)
        {
          FESubfaceValues<dim> on_child(
            on_face.get_mapping(), cell->get_fe(), on_face.get_quadrature(), face_flags);
          for (unsigned int child = 0; child < GeometryInfo<dim>::max_children_per_face; ++child)
            {
              on_child.reinit(cell, f, child);
              result.push_back(sample(cell, on_child));
            }
        }

      double area = 0;
      for (const Side &piece : result)
        area += sum(piece.weights);
      for (Side &piece : result)
        piece.lambda_over_h = lambda(cell) * area / sum(on_cell.get_JxW_values());
      return result;
    }

    /// Finds the points of @p own among the @p candidates by their location.
    static Side
    align(const Side &own, const std::vector<Side> &candidates, const bool periodic)
    {
      Side result = candidates[0];
      for (unsigned int q = 0; q < own.points.size(); ++q)
        {
          unsigned int n_matches = 0;
          for (const Side &other : candidates)
            for (unsigned int p = 0; p < other.points.size(); ++p)
              {
                Tensor<1, dim> offset = other.points[p] - own.points[q];
                offset[0] *= periodic ? 0 : 1;
                if (offset.norm() > 1e-10)
                  continue;
                ++n_matches;
                for (unsigned int i = 0; i < other.indices.size(); ++i)
                  {
                    result.values(q, i)      = other.values(p, i);
                    result.derivatives(q, i) = other.derivatives(p, i);
                  }
              }
          AssertThrow(n_matches == 1, ExcInternalError());
        }
      return result;
    }

    void
    add_face(const Cell &cell, const unsigned int f)
    {
      std::vector<Side> sides;
      BoundaryType      type = BoundaryType::neumann;
      if (is_inner(cell, f))
        {
          const auto other    = cell->neighbor_or_periodic_neighbor(f);
          const bool periodic = cell->at_boundary(f);
          const bool coarser  = other->level() < cell->level();
          if (other->has_children() ||
              (!coarser && (periodic ? f % 2 == 0 : other->id() < cell->id())))
            return;
          const unsigned int g =
            periodic ? cell->periodic_neighbor_face_no(f) : cell->neighbor_face_no(f);
          sides = pieces(cell, f, false);
          sides.push_back(align(sides[0], pieces(other, g, coarser), periodic));
        }
      else
        {
          type  = form.boundaries.at(cell->face(f)->boundary_id());
          sides = pieces(cell, f, false);
        }

      Indices indices;
      for (const Side &side : sides)
        indices.insert(indices.end(), side.indices.begin(), side.indices.end());
      const FullMatrix<double> local =
        form.scheme == Scheme::hdiv_hdg ? hybrid(sides, type) : interior_penalty(sides, type);
      for (unsigned int i = 0; i < indices.size(); ++i)
        for (unsigned int j = 0; j < indices.size(); ++j)
          matrix(indices[i], indices[j]) += local(i, j);
    }

    /// local += weight (penalty a_i.a_j - a_i.b_j - symmetry b_i.a_j)
    static void
    add_products(FullMatrix<double>                &local,
                 const std::vector<Tensor<1, dim>> &a,
                 const std::vector<Tensor<1, dim>> &b,
                 const double                       weight,
                 const double                       penalty,
                 const double                       symmetry)
    {
      for (unsigned int i = 0; i < a.size(); ++i)
        for (unsigned int j = 0; j < a.size(); ++j)
          local(i, j) += weight * (a[i] * (penalty * a[j] - b[j]) - symmetry * b[i] * a[j]);
    }

    FullMatrix<double>
    interior_penalty(const std::vector<Side> &sides, const BoundaryType type) const
    {
      const bool         inner = sides.size() == 2;
      FullMatrix<double> local(sides.size() * sides[0].indices.size());
      if (!inner &&
          (type == BoundaryType::neumann || (type == BoundaryType::free_slip && count == 1)))
        return local;

      const double penalty =
        inner ? (sides[0].lambda_over_h + sides[1].lambda_over_h) / 2 : 2 * sides[0].lambda_over_h;
      for (unsigned int q = 0; q < sides[0].points.size(); ++q)
        {
          const Tensor<1, dim>       &normal = sides[0].normals[q];
          std::vector<Tensor<1, dim>> jumps;
          std::vector<Tensor<1, dim>> averages;
          for (unsigned int s = 0; s < sides.size(); ++s)
            for (unsigned int i = 0; i < sides[s].indices.size(); ++i)
              {
                const double         sign = s == 0 ? 1 : -1;
                const Tensor<1, dim> jump = sign * sides[s].values(q, i);
                jumps.push_back(type == BoundaryType::free_slip ? (jump * normal) * normal : jump);
                averages.push_back(sign / sides.size() * sides[s].derivatives(q, i));
              }
          add_products(local,
                       jumps,
                       averages,
                       sides[0].weights[q],
                       penalty,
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
    hybrid(const std::vector<Side> &sides, const BoundaryType type) const
    {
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
            std::vector<Tensor<1, dim>> derivatives(local.m());
            for (unsigned int i = 0; i < per_cell; ++i)
              {
                const Tensor<1, dim> &value   = sides[s].values(q, i);
                differences[s * per_cell + i] = value - (value * normal) * normal;
                derivatives[s * per_cell + i] = sides[s].derivatives(q, i);
              }
            const auto facet = facet_basis(q, normal);
            for (unsigned int i = 0; i < n_facet; ++i)
              differences[n_cell + i] = -facet[i];
            add_products(
              local, differences, derivatives, sides[0].weights[q], sides[s].lambda_over_h, 1);
          }

      // No other face sees these facet unknowns, so Gaussian elimination can remove them here.
      for (unsigned int pivot = local.m(); pivot-- > n_cell;)
        for (unsigned int i = 0; i < pivot; ++i)
          local.add_row(i, -local(i, pivot) / local(pivot, pivot), pivot);
      return local;
    }

    static inline const UpdateFlags cell_flags = update_values | update_gradients |
                                                 update_JxW_values | update_inverse_jacobians |
                                                 update_jacobian_pushed_forward_grads;
    static inline const UpdateFlags face_flags =
      cell_flags | update_normal_vectors | update_quadrature_points;

    const ViscousForm<dim>                    form;
    const std::function<double(const Cell &)> lambda;
    const unsigned int                        first;
    const unsigned int                        count;
    const unsigned int                        n;
    FEValues<dim>                             on_cell;
    FEFaceValues<dim>                         on_face;
  };
} // namespace DGDissipation::Testing

#endif
