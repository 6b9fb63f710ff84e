#ifndef dg_dissipation_tests_dissipation_plain_matrix_h
#define dg_dissipation_tests_dissipation_plain_matrix_h

#include <deal.II/fe/fe_values.h>

#include <deal.II/lac/full_matrix.h>

#include "plain_meshes.h"

namespace DGDissipation::Testing
{
  /**
   * Assembles SIP on the serial mesh of a PlainProblem, with FEValues and FEFaceValues. It finds a
   * neighbor's points by inverting the mapping, and so shares nothing with the library.
   */
  template <int dim>
  class PlainMatrix
  {
  public:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;

    /// Each cell has the penalty lambda / h with its entry of @p lambdas.
    PlainMatrix(const PlainProblem<dim> &problem,
                const ViscousForm<dim>  &form,
                const Vector<double>    &lambdas)
      : matrix(problem.dofs.n_dofs())
      , problem(problem)
      , form(form)
      , lambdas(lambdas)
    {
      for (const auto &cell : problem.dofs.active_cell_iterators())
        {
          FEValues<dim> values(
            mapping_of(cell),
            cell->get_fe(),
            rule_on<dim>(cell->reference_cell().is_hyper_cube(), cell->get_fe().degree),
            flags);
          values.reinit(cell);
          for (const unsigned int q : values.quadrature_point_indices())
            {
              const std::vector<Shape> shapes = shapes_in(cell, values, q);
              volumes[cell] += values.JxW(q);
              for (const Shape &i : shapes)
                for (const Shape &j : shapes)
                  matrix(i.index, j.index) += values.JxW(q) * scalar_product(i.flux, j.gradient);
            }
        }

      for (const bool only_areas : {true, false})
        for (const auto &cell : problem.dofs.active_cell_iterators())
          for (const unsigned int f : cell->face_indices())
            add_face(cell, f, only_areas);
    }

    FullMatrix<double> matrix;

  private:
    struct Shape
    {
      types::global_dof_index index;
      Tensor<1, dim>          value;
      Tensor<2, dim>          gradient, flux;
    };

    const Mapping<dim> &
    mapping_of(const Cell &cell) const
    {
      return problem.mappings[cell->active_fe_index()];
    }

    template <int rank>
    static Quadrature<rank>
    rule_on(const bool is_hyper_cube, const unsigned int degree)
    {
      if (is_hyper_cube)
        return QGauss<rank>(degree + 1);
      return QGaussSimplex<rank>(degree + 1);
    }

    double
    viscosity(const Cell &cell, const Point<dim> &x) const
    {
      return form.viscosity *
             (form.variable_viscosity ? form.variable_viscosity({cell, x, 0, 0}) : 1);
    }

    /// The flux has the viscosity @p nu, or else that of the cell.
    std::vector<Shape>
    shapes_in(const Cell              &cell,
              const FEValuesBase<dim> &values,
              const unsigned int       q,
              const double             nu = -1) const
    {
      std::vector<types::global_dof_index> indices(values.dofs_per_cell);
      cell->get_dof_indices(indices);
      std::vector<Shape> shapes(indices.size());
      for (const unsigned int i : values.dof_indices())
        {
          Shape             &shape = shapes[i];
          const unsigned int c     = cell->get_fe().system_to_component_index(i).first;
          shape.index              = indices[i];
          shape.value[c]           = values.shape_value(i, q);
          shape.gradient[c]        = values.shape_grad(i, q);
          shape.flux               = (nu < 0 ? viscosity(cell, values.quadrature_point(q)) : nu) *
                       (shape.gradient +
                        (form.stress == Stress::symmetric ? 1. : 0.) * transpose(shape.gradient));
        }
      return shapes;
    }

    /// From the finer cell, or from the first of two equal ones.
    void
    add_face(const Cell &cell, const unsigned int f, const bool only_areas)
    {
      const bool is_periodic = cell->at_boundary(f) && cell->has_periodic_neighbor(f),
                 is_wall     = cell->at_boundary(f) && !is_periodic;
      if (!is_wall && (cell->neighbor_or_periodic_neighbor(f)->has_children() ||
                       (cell->neighbor_or_periodic_neighbor(f)->level() == cell->level() &&
                        cell->neighbor_or_periodic_neighbor(f)->id() < cell->id())))
        return;
      const Cell           other = is_wall ? cell : Cell(cell->neighbor_or_periodic_neighbor(f));
      const Tensor<1, dim> shift = (is_periodic ? 1. - 2. * f : 0.) * Point<dim>::unit_vector(0);

      // FEFaceValues gives the geometry, in the order of the face's own vertices.
      FEFaceValues<dim> face(
        mapping_of(cell),
        cell->get_fe(),
        rule_on<dim - 1>(cell->face(f)->reference_cell().is_hyper_cube(),
                         std::max(cell->get_fe().degree, other->get_fe().degree)),
        flags | update_normal_vectors);
      face.reinit(cell, f);
      std::vector<Point<dim>> unit;
      for (const Point<dim> &x : face.get_quadrature_points())
        unit.push_back(unit_point(other, x + shift));
      const auto same_face = [&](const unsigned int g) {
        return is_wall     ? g == f :
               is_periodic ? g == 1 - f :
                             other->neighbor_index(g) >= 0 &&
                               (other->neighbor(g) == cell ||
                                (cell->level() > 0 && other->neighbor(g) == cell->parent()));
      };
      unsigned int g = 0;
      while (!same_face(g))
        ++g;
      for (unsigned int q = 0; q < unit.size() && only_areas; ++q)
        {
          areas[{cell, f}] += face.JxW(q);
          areas[{other, g}] += is_wall ? 0 : face.JxW(q);
        }
      if (only_areas)
        return;

      FEValues<dim> outside(mapping_of(other),
                            other->get_fe(),
                            Quadrature<dim>(unit, std::vector<double>(unit.size(), 1)),
                            flags);
      outside.reinit(other);
      const double penalty =
        (lambdas[cell->active_cell_index()] * areas[{cell, f}] / volumes[cell] +
         lambdas[other->active_cell_index()] * areas[{other, g}] / volumes[other]) *
        (is_wall ? 1 : 0.5);
      for (const unsigned int q : face.quadrature_point_indices())
        {
          // The harmonic mean.
          const double       nu     = 2 / (1 / viscosity(cell, face.quadrature_point(q)) +
                                 1 / viscosity(other, outside.quadrature_point(q)));
          std::vector<Shape> shapes = shapes_in(cell, face, q, nu);
          for (Shape shape : is_wall ? std::vector<Shape>() : shapes_in(other, outside, q, nu))
            {
              shape.value *= -1;
              shapes.push_back(shape);
            }
          const Tensor<1, dim> n = (is_wall ? 1 : 0.5) * face.normal_vector(q);
          for (const Shape &i : shapes)
            for (const Shape &j : shapes)
              matrix(i.index, j.index) +=
                face.JxW(q) * (nu * penalty * i.value * j.value - i.value * (j.flux * n) -
                               j.value * (i.flux * n));
        }
    }

    /// The cells are affine before they are bent, with their first edges as axes.
    static Point<dim>
    unit_point(const Cell &cell, const Point<dim> &x)
    {
      const Bend<dim> bend;
      Tensor<2, dim>  edges;
      for (unsigned int d = 0; d < dim; ++d)
        edges[d] =
          bend.pull_back(cell->vertex(cell->reference_cell().is_hyper_cube() ? 1 << d : d + 1)) -
          bend.pull_back(cell->vertex(0));
      return Point<dim>((bend.pull_back(x) - bend.pull_back(cell->vertex(0))) * invert(edges));
    }

    static inline const UpdateFlags flags =
      update_values | update_gradients | update_quadrature_points | update_JxW_values;

    const PlainProblem<dim>                        &problem;
    const ViscousForm<dim>                         &form;
    const Vector<double>                           &lambdas;
    std::map<Cell, double>                          volumes;
    std::map<std::pair<Cell, unsigned int>, double> areas;
  };
} // namespace DGDissipation::Testing

#endif
