#include "dissipation/plain/plain_problem.h"

#include <cmath>

#include "viscous/form_checks.h"
#include "viscous/stress_law.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// The Jacobian of an affine cell, rounded to 13 digits. Empty for any other cell.
    template <int dim>
    std::vector<double>
    rounded_shape(const PointSet<dim> &cell)
    {
      const Tensor<2, dim> &first = cell.points[0].inverse_jacobian;
      const double          unit  = std::exp2(std::ilogb(first.norm()) - 43);
      for (const auto &point : cell.points)
        if ((point.inverse_jacobian - first).norm() > unit)
          return {};

      std::vector<double> numbers(dim * dim);
      for (unsigned int i = 0; i < numbers.size(); ++i)
        numbers[i] = unit * std::round(first[i / dim][i % dim] / unit);
      return numbers;
    }
  } // namespace


  template <int dim>
  void
  PlainProblem<dim>::tabulate(const PointSet<dim> &set,
                              const unsigned int   q,
                              Coefficients        &basis) const
  {
    const Tensor<2, dim> &axes = set.points[q].inverse_jacobian;
    basis.clear();
    for (unsigned int i = 0; i < set.shapes->n_functions(); ++i)
      if (lifting == LiftingSpace::gradient)
        basis.push_back(set.shapes->gradients(q, i) * axes);
      else
        for (unsigned int d = 0; d < dim; ++d)
          basis.push_back(set.shapes->values(q, i) * axes[d]);
  }


  template <int dim>
  void
  PlainProblem<dim>::add_load(const PointSet<dim>  &set,
                              const unsigned int    q,
                              const Tensor<2, dim> &tensor,
                              Coefficients         &load) const
  {
    const auto    &point = set.points[q];
    Tensor<2, dim> weighted =
      point.weight * (has_viscosity ? point.viscosity : 1) * apply_stress(stress, tensor);
    if (lifting)
      weighted = weighted * transpose(point.inverse_jacobian);

    const Tensor<2, dim> columns = transpose(weighted);
    for (unsigned int i = 0; i < set.shapes->n_functions(); ++i)
      if (lifting == LiftingSpace::gradient)
        load[i] += weighted * set.shapes->gradients(q, i);
      else
        for (unsigned int d = 0; d < dim; ++d)
          load[i * dim + d] += set.shapes->values(q, i) * columns[d];
  }


  template <int dim>
  Tensor<2, dim>
  PlainProblem<dim>::evaluate(const Cell &cell, const Coefficients &x, const unsigned int q) const
  {
    if (lifting == LiftingSpace::gradient)
      return cell.gradient(x, q);

    Tensor<2, dim> columns;
    for (unsigned int a = 0; a < x.size(); ++a)
      columns[a % dim] += cell.shapes->values(q, a / dim) * x[a];
    return lifting ? transpose(columns) * cell.points[q].inverse_jacobian : transpose(columns);
  }


  template <int dim>
  void
  PlainProblem<dim>::add_products(const PointSet<dim>        &set,
                                  const std::optional<double> face_weight,
                                  FullMatrix<double>         &matrix) const
  {
    const unsigned int n_blocks = stress == Stress::gradient ? 1 : dim;
    Coefficients       basis, tractions(matrix.m());
    for (unsigned int q = 0; q < set.points.size(); ++q)
      {
        const auto  &point = set.points[q];
        const double weight =
          point.weight * (has_viscosity ? point.viscosity : 1) * face_weight.value_or(1);
        if (!lifting)
          {
            for (unsigned int i = 0; i < matrix.m(); ++i)
              for (unsigned int j = 0; j <= i; ++j)
                matrix(i, j) += weight * set.shapes->values(q, i) * set.shapes->values(q, j);
            continue;
          }

        tabulate(set, q, basis);
        for (unsigned int row = 0; row < matrix.m(); ++row)
          {
            Tensor<2, dim> flux;
            flux[row % n_blocks] = basis[row / n_blocks];
            flux                 = apply_stress(stress, flux);
            tractions[row]       = flux * point.normal;
            for (unsigned int column = 0; column <= row; ++column)
              matrix(row, column) +=
                weight * (face_weight ? tractions[row] * tractions[column] :
                                        flux[column % n_blocks] * basis[column / n_blocks]);
          }
      }
    for (unsigned int i = 0; i < matrix.m(); ++i)
      for (unsigned int j = 0; j < i; ++j)
        matrix(j, i) = matrix(i, j);
  }


  template <int dim>
  std::shared_ptr<const SemidefiniteFactor>
  PlainProblem<dim>::factorize(const Cell &cell)
  {
    const std::pair key(cell.shapes, has_viscosity ? std::vector<double>() : rounded_shape(cell));
    if (const auto entry = known.find(key); entry != known.end())
      return entry->second;

    FullMatrix<double> matrix(matrix_size(cell));
    add_products(cell, std::nullopt, matrix);
    auto factor = std::make_shared<const SemidefiniteFactor>(matrix);
    if (!key.second.empty())
      known[key] = factor;
    return factor;
  }


  template <int dim>
  void
  PlainProblem<dim>::solve(const SemidefiniteFactor &factor, Coefficients &load) const
  {
    // The unknowns that the matrix does not couple are interleaved.
    static_assert(sizeof(Tensor<1, dim>) == dim * sizeof(double));
    const unsigned int n_systems = !lifting ? dim * dim : stress == Stress::gradient ? dim : 1;
    for (unsigned int s = 0; s < n_systems; ++s)
      factor.solve(reinterpret_cast<double *>(load.data()) + s, n_systems);
  }


  template <int dim>
  double
  PlainProblem<dim>::trace_constant(const Cell &cell)
  {
    FullMatrix<double> on_faces(matrix_size(cell));
    for (const auto &side : cell.sides)
      add_products(side, 1 / cell.inverse_length(side.piece.face_numbers[0]), on_faces);
    return factorize(cell)->largest_quotient(on_faces);
  }


  template <int dim>
  Vector<double>
  plain_trace_constants(const Mappings<dim>    &mappings,
                        const DoFHandler<dim>  &dof_handler,
                        const ViscousForm<dim> &form,
                        const LiftingSpace      lifting)
  {
    check_lifting(lifting, form.stress);
    PlainMesh<dim> mesh(mappings, dof_handler, form);
    if (form.variable_viscosity)
      mesh.sample_viscosity(form);

    PlainProblem<dim> problem(lifting, form.stress, static_cast<bool>(form.variable_viscosity));
    Vector<double>    constants(dof_handler.get_triangulation().n_active_cells());
    for (const auto &cell : mesh.cells)
      constants[cell.iterator->active_cell_index()] = problem.trace_constant(cell);
    return constants;
  }


  template class PlainProblem<2>;
  template class PlainProblem<3>;
  template Vector<double>
  plain_trace_constants(const Mappings<2> &,
                        const DoFHandler<2> &,
                        const ViscousForm<2> &,
                        LiftingSpace);
  template Vector<double>
  plain_trace_constants(const Mappings<3> &,
                        const DoFHandler<3> &,
                        const ViscousForm<3> &,
                        LiftingSpace);
} // namespace DGDissipation::internal
