#ifndef dg_dissipation_tests_viscous_form_samples_h
#define dg_dissipation_tests_viscous_form_samples_h

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/fe/fe_values.h>

#include <dg_dissipation/viscous/viscous_form.h>

namespace DGDissipation::Testing
{
  using namespace dealii;

  /// On cells or faces, for a form that states its number of points.
  template <int rank, int dim>
  Quadrature<rank>
  rule_of(const ViscousForm<dim> &form)
  {
    if constexpr (rank > 0)
      if (form.quadrature == QuadratureFamily::gauss_lobatto)
        return QGaussLobatto<rank>(form.n_q_points_1d);
    return QGauss<rank>(form.n_q_points_1d);
  }

  /// The shape functions and coefficients of a form by FEValues, sharing no code with the library.
  template <int dim>
  class FormSamples
  {
  public:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;

    /// @p lambda gives the factor of 1/h for each cell. The form's own penalty is ignored.
    FormSamples(const Mapping<dim>                        &mapping,
                const DoFHandler<dim>                     &dofs,
                const ViscousForm<dim>                    &form,
                const std::function<double(const Cell &)> &lambda)
      : form(form)
      , lambda(lambda)
      , first(form.components.first_selected_component(dofs.get_fe().n_components()))
      , count(form.components.n_selected_components(dofs.get_fe().n_components()))
      , n(form.n_q_points_1d)
      , on_cell(mapping, dofs.get_fe(), rule_of<dim>(form), cell_flags)
      , on_face(mapping, dofs.get_fe(), rule_of<dim - 1>(form), face_flags)
    {}

  protected:
    using Indices = std::vector<types::global_dof_index>;

    /// The shape functions of a cell on a face, by point and function.
    struct Side
    {
      Cell                        cell;
      unsigned int                face_no;
      Indices                     indices;
      Table<2, Tensor<1, dim>>    values;
      Table<2, Tensor<1, dim>>    tractions;
      std::vector<Point<dim>>     points;
      std::vector<Tensor<1, dim>> normals;
      std::vector<double>         weights;
      std::vector<double>         viscosities   = {};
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

    /// A scalar has its gradient in the first row.
    Tensor<2, dim>
    gradient(const FEValuesBase<dim> &values, const unsigned int i, const unsigned int q) const
    {
      Tensor<2, dim> result;
      for (unsigned int c = 0; c < count; ++c)
        result[c] = gradient(values, i, q, first + c);
      return result;
    }

    Tensor<2, dim>
    stress(const Tensor<2, dim> &g) const
    {
      const SymmetricTensor<2, dim> strain = symmetrize(g);
      if (form.stress == Stress::gradient)
        return g;
      if (form.stress == Stress::symmetric)
        return 2 * strain;
      return 2 * (strain - trace(strain) / 3 * unit_symmetric_tensor<dim>());
    }

    /// The functions of the tests look at the cell and the position only.
    double
    viscosity(const Cell &cell, const Point<dim> &point) const
    {
      return form.viscosity *
             (form.variable_viscosity ? form.variable_viscosity({cell, point, 0, 0}) : 1);
    }

    /// The part of a value that a boundary face penalizes, unless the scheme is hybrid.
    Tensor<1, dim>
    on_boundary(const Side &side, const unsigned int q, Tensor<1, dim> value) const
    {
      const auto id = side.cell->face(side.face_no)->boundary_id();
      if (form.component_boundaries.count(id) > 0)
        {
          for (unsigned int c = 0; c < dim; ++c)
            value[c] *= form.component_boundaries.at(id)[c] == BoundaryType::dirichlet ? 1 : 0;
          return value;
        }
      if (form.boundaries.at(id) == BoundaryType::free_slip && count > 1)
        return (value * side.normals[q]) * side.normals[q];
      return form.boundaries.at(id) == BoundaryType::dirichlet ? value : Tensor<1, dim>();
    }

    Side
    sample(const Cell &cell, const unsigned int f, const FEFaceValuesBase<dim> &face) const
    {
      Side side{cell,
                f,
                indices_of(cell),
                {face.n_quadrature_points, face.dofs_per_cell},
                {face.n_quadrature_points, face.dofs_per_cell},
                face.get_quadrature_points(),
                face.get_normal_vectors(),
                face.get_JxW_values()};
      for (const unsigned int q : face.quadrature_point_indices())
        {
          side.viscosities.push_back(viscosity(cell, side.points[q]));
          for (const unsigned int i : face.dof_indices())
            {
              for (unsigned int c = 0; c < count; ++c)
                side.values(q, i)[c] = face.shape_value_component(i, q, first + c);
              side.tractions(q, i) = stress(gradient(face, i, q)) * side.normals[q];
            }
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
          result.push_back(sample(cell, f, on_face));
        }
      else if constexpr (dim > 1)
        {
          FESubfaceValues<dim> on_child(
            on_face.get_mapping(), cell->get_fe(), on_face.get_quadrature(), face_flags);
          for (unsigned int child = 0; child < GeometryInfo<dim>::max_children_per_face; ++child)
            {
              on_child.reinit(cell, f, child);
              result.push_back(sample(cell, f, on_child));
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
                result.viscosities[q] = other.viscosities[p];
                for (unsigned int i = 0; i < other.indices.size(); ++i)
                  {
                    result.values(q, i)    = other.values(p, i);
                    result.tractions(q, i) = other.tractions(p, i);
                  }
              }
          // Gauss-Lobatto points lie on the edges between the candidates.
          AssertThrow(n_matches >= 1 && n_matches <= candidates.size(), ExcInternalError());
        }
      return result;
    }

    /**
     * The one or two sides of a face, in the points and with the normals of the first. Empty if the
     * face is left to the neighbor, as it is to the finer one.
     */
    std::vector<Side>
    sides_of(const Cell &cell, const unsigned int f)
    {
      if (!is_inner(cell, f))
        return pieces(cell, f, false);

      const auto other    = cell->neighbor_or_periodic_neighbor(f);
      const bool periodic = cell->at_boundary(f);
      const bool coarser  = other->level() < cell->level();
      if (other->has_children() || (!coarser && (periodic ? f % 2 == 0 : other->id() < cell->id())))
        return {};
      const unsigned int g =
        periodic ? cell->periodic_neighbor_face_no(f) : cell->neighbor_face_no(f);
      std::vector<Side> sides = pieces(cell, f, false);
      sides.push_back(align(sides[0], pieces(other, g, coarser), periodic));

      for (unsigned int q = 0; q < sides[0].points.size(); ++q)
        {
          double &a = sides[0].viscosities[q], &b = sides[1].viscosities[q];
          if (form.face_viscosity == FaceViscosity::harmonic)
            a = b = 2 / (1 / a + 1 / b);
          else if (form.face_viscosity == FaceViscosity::arithmetic)
            a = b = (a + b) / 2;
        }
      return sides;
    }

    /// The jumps of the shape functions of all sides, one side after the other.
    std::vector<Tensor<1, dim>>
    jumps(const std::vector<Side> &sides, const unsigned int q) const
    {
      std::vector<Tensor<1, dim>> result;
      for (unsigned int s = 0; s < sides.size(); ++s)
        for (unsigned int i = 0; i < sides[s].indices.size(); ++i)
          result.push_back(sides.size() == 1 ? on_boundary(sides[0], q, sides[0].values(q, i)) :
                                               (s == 0 ? 1. : -1.) * sides[s].values(q, i));
      return result;
    }

    /// What the penalty of the interior penalty methods makes of a jump.
    Tensor<1, dim>
    penalize(const std::vector<Side> &sides, const unsigned int q, const Tensor<1, dim> &jump) const
    {
      double penalty = 0;
      for (const Side &side : sides)
        penalty += side.viscosities[q] * side.lambda_over_h * (sides.size() == 2 ? 0.5 : 2);
      const Tensor<1, dim> &normal = sides[0].normals[q];
      return penalty * (jump + (form.normal_penalty_factor - 1) * (jump * normal) * normal);
    }

    static inline const UpdateFlags cell_flags =
      update_values | update_gradients | update_JxW_values | update_quadrature_points |
      update_inverse_jacobians | update_jacobian_pushed_forward_grads;
    static inline const UpdateFlags face_flags = cell_flags | update_normal_vectors;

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
