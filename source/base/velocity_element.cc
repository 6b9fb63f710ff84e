#include "base/velocity_element.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_raviart_thomas.h>

#include "base/errors.h"
#include "base/tensor_product.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// The number of @p function among those in @p list, to which it is added if it is new.
    unsigned int
    find_or_append(std::vector<double> &list, const std::vector<double> &function)
    {
      double scale = 0;
      for (const double value : function)
        scale = std::max(scale, std::abs(value));
      const auto close = [scale](double a, double b) {
        return std::abs(a - b) < 1e-8 * scale;
      };

      std::size_t start = 0;
      while (start < list.size() &&
             !std::equal(function.begin(), function.end(), &list[start], close))
        start += function.size();
      if (start == list.size())
        list.insert(list.end(), function.begin(), function.end());
      return start / function.size();
    }
  } // namespace

  template <int dim>
  VelocityElement<dim>::VelocityElement(const DoFHandler<dim> &dof_handler,
                                        const ComponentMask   &mask)
    : fe_index(find_element_in_use(dof_handler))
  {
    const FiniteElement<dim> &element = dof_handler.get_fe(fe_index);
    const auto [first, count, base]   = find_velocity(element, mask);
    const bool is_piola = dynamic_cast<const FE_RaviartThomasNodal<dim> *>(base) != nullptr;
    is_continuous       = dynamic_cast<const FE_Q<dim> *>(base) != nullptr;
    if (!base->reference_cell().is_hyper_cube())
      throw InputError(
        "The matrix-free loops support only meshes of lines, quadrilaterals or hexahedra.");

    first_component = first;
    local_space     = {base->degree - (is_piola ? 1 : 0), count, is_piola};
    for (unsigned int c = 0; c < count; ++c)
      {
        factorize(element, c);
        for (unsigned int axis = 0, n = local_space.n_nodes_1d(); axis < dim && !is_piola; ++axis)
          {
            inverse_factors[c][axis] = FullMatrix<double>(n, n, factors[c][axis].data());
            inverse_factors[c][axis].gauss_jordan();
          }
      }
  }

  template <int dim>
  Point<dim>
  VelocityElement<dim>::generic_point()
  {
    Point<dim> point;
    for (unsigned int d = 0; d < dim; ++d)
      point[d] = 0.4472135955;
    return point;
  }

  template <int dim>
  void
  VelocityElement<dim>::factorize(const FiniteElement<dim> &element, const unsigned int component)
  {
    const unsigned int n     = local_space.n_nodes_1d();
    const auto         value = [&](const unsigned int i, const Point<dim> &point) {
      return element.shape_value_component(i, point, first_component + component);
    };

    std::vector<ShapeFunction> functions;
    for (unsigned int i = 0; i < element.n_dofs_per_cell(); ++i)
      if (element.get_nonzero_components(i)[first_component + component])
        if (const double v = value(i, generic_point()); v != 0)
          functions.push_back({i, component, component * Utilities::pow(n, dim), v});

    const QGauss<1> nodes(n);
    std::size_t     n_products = 1;
    for (unsigned int axis = 0; axis < dim; ++axis)
      {
        // Vector-valued elements cache one point, so the points make the outer loop.
        std::vector<std::vector<double>> lines(functions.size(), std::vector<double>(n));
        for (unsigned int node = 0; node < n; ++node)
          {
            Point<dim> point = generic_point();
            point[axis]      = nodes.point(node)[0];
            for (unsigned int f = 0; f < functions.size(); ++f)
              lines[f][node] = value(functions[f].index, point) / functions[f].value;
          }

        std::vector<double> &list = factors[component][axis];
        for (unsigned int f = 0; f < functions.size(); ++f)
          functions[f].position += Utilities::pow(n, axis) * find_or_append(list, lines[f]);

        const bool complete = list.size() / n == local_space.degree_along(component, axis) + 1;
        n_products *= complete ? list.size() / n : 0;
        list.resize(std::size_t{n} * n);
      }

    if (n_products == 0 || functions.size() != n_products)
      throw InputError("The basis of " + element.get_name() + " is not a tensor product.");
    shape_functions.insert(shape_functions.end(), functions.begin(), functions.end());
  }

  template <int dim>
  void
  VelocityElement<dim>::to_nodal(Simd *values, const bool transpose) const
  {
    const unsigned int n = local_space.n_nodes_1d();
    for (unsigned int c = 0; c < local_space.n_components; ++c, values += Utilities::pow(n, dim))
      {
        std::array<Matrix1D, 3> matrices;
        for (unsigned int axis = 0; axis < dim; ++axis)
          {
            const Matrix1D by_function{factors[c][axis].data(), n, n, n, 1};
            matrices[axis] = transpose ? by_function : by_function.transposed();
          }
        apply_tensor_product(matrices, dim, values, values, nullptr);
      }
  }

  template <int dim>
  void
  VelocityElement<dim>::to_nodal_integrals(Simd *values) const
  {
    for (const ShapeFunction &function : shape_functions)
      values[function.position] /= function.value * function.value;

    const unsigned int n = local_space.n_nodes_1d();
    for (unsigned int c = 0; c < local_space.n_components; ++c, values += Utilities::pow(n, dim))
      {
        std::array<Matrix1D, 3> matrices;
        for (unsigned int axis = 0; axis < dim; ++axis)
          matrices[axis] = {&inverse_factors[c][axis](0, 0), n, n, n, 1};
        apply_tensor_product(matrices, dim, values, values, nullptr);
      }
  }

  template class VelocityElement<1>;
  template class VelocityElement<2>;
  template class VelocityElement<3>;
} // namespace DGDissipation::internal
