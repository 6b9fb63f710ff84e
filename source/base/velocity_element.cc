#include "base/velocity_element.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_system.h>

#include "base/errors.h"
#include "base/tensor_product.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// The element inside nested systems that has a component, and the component's number there.
    template <int dim>
    std::pair<const FiniteElement<dim> *, unsigned int>
    innermost_element(const FiniteElement<dim> &element, const unsigned int component)
    {
      if (dynamic_cast<const FESystem<dim> *>(&element) == nullptr)
        return {&element, component};
      const auto [base, inner_component] = element.component_to_base_index(component);
      return innermost_element(element.base_element(base), inner_component);
    }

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

  std::pair<unsigned int, unsigned int>
  selected_range(const ComponentMask &mask, const unsigned int n_components)
  {
    if (!mask.represents_n_components(n_components))
      throw InputError("The component mask has " + std::to_string(mask.size()) +
                       " entries, but the element has " + std::to_string(n_components) +
                       " components.");
    const unsigned int count = mask.n_selected_components(n_components);
    if (count == 0)
      throw InputError("The component mask selects nothing.");
    const unsigned int first = mask.first_selected_component(n_components);
    for (unsigned int c = first; c < first + count; ++c)
      if (!mask[c])
        throw InputError("The selected components must follow one another.");
    return {first, count};
  }

  template <int dim>
  unsigned int
  find_element_in_use(const DoFHandler<dim> &dof_handler)
  {
    if (dof_handler.get_fe_collection().size() == 0 || !dof_handler.has_active_dofs())
      throw InputError("The DoFHandler has no unknowns. Call distribute_dofs() first.");

    unsigned int lowest = numbers::invalid_unsigned_int, highest = 0;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          lowest  = std::min<unsigned int>(lowest, cell->active_fe_index());
          highest = std::max<unsigned int>(highest, cell->active_fe_index());
        }
    const MPI_Comm     communicator = compatibility::communicator(dof_handler);
    const unsigned int index        = Utilities::MPI::max(highest, communicator);
    if (Utilities::MPI::min(lowest, communicator) != index)
      throw InputError("A DoFHandler whose cells have different elements (hp) is not supported.");

    // A DoFHandler does not know that its mesh was refined. The count shows it.
    const auto &triangulation = dof_handler.get_triangulation();
    const auto &element       = dof_handler.get_fe(index);
    auto        n_dofs        = triangulation.n_global_active_cells() * element.n_dofs_per_cell();
    if (element.max_dofs_per_face() > 0)
      {
        DoFHandler<dim> fresh(triangulation);
        fresh.distribute_dofs(element);
        n_dofs = fresh.n_dofs();
      }
    if (n_dofs != dof_handler.n_dofs())
      throw InputError("The mesh has changed since distribute_dofs() was called. Call it again.");
    return index;
  }

  template <int dim>
  VelocityElement<dim>::VelocityElement(const DoFHandler<dim> &dof_handler,
                                        const ComponentMask   &mask)
    : fe_index(find_element_in_use(dof_handler))
  {
    const FiniteElement<dim> &element = dof_handler.get_fe(fe_index);
    const auto [first, count]         = selected_range(mask, element.n_components());
    const bool is_vector              = count == dim;
    if (count != 1 && !is_vector)
      throw InputError("The velocity must have 1 or dim components, but " + std::to_string(count) +
                       " of " + element.get_name() + " are selected. Set ViscousForm::components.");

    const auto [base, start] = innermost_element(element, first);
    const bool is_piola      = dynamic_cast<const FE_RaviartThomasNodal<dim> *>(base) != nullptr;
    is_continuous            = dynamic_cast<const FE_Q<dim> *>(base) != nullptr;
    if (!is_piola && !is_continuous && dynamic_cast<const FE_DGQ<dim> *>(base) == nullptr)
      throw InputError("The element " + base->get_name() +
                       " is not supported. Supported are FE_DGQ and its variants, FE_Q and "
                       "FE_RaviartThomasNodal.");
    if (is_piola && (dim == 1 || !is_vector || start != 0))
      throw InputError("A Raviart-Thomas velocity must be selected whole, in 2 or 3 dimensions.");
    for (unsigned int c = first; c < first + count; ++c)
      if (innermost_element(element, c).first->get_name() != base->get_name())
        throw InputError("The components of the velocity have different elements in " +
                         element.get_name() + ". Set ViscousForm::components.");

    first_component = first;
    local_space     = {base->degree - (is_piola ? 1 : 0), count, is_piola};
    for (unsigned int c = 0; c < count; ++c)
      factorize(element, c);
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
        std::array<FullMatrix<double>, dim> inverses;
        std::array<Matrix1D, 3>             matrices;
        for (unsigned int axis = 0; axis < dim; ++axis)
          {
            inverses[axis] = FullMatrix<double>(n, n, factors[c][axis].data());
            inverses[axis].gauss_jordan();
            matrices[axis] = {&inverses[axis](0, 0), n, n, n, 1};
          }
        apply_tensor_product(matrices, dim, values, values, nullptr);
      }
  }

  template <int dim>
  typename BrokenSpace<dim>::AdditionalData
  VelocityElement<dim>::space_data(const unsigned int n_q_points_1d,
                                   const bool         with_points,
                                   const bool         with_faces) const
  {
    if (n_q_points_1d != 0 && n_q_points_1d < local_space.n_nodes_1d())
      throw InputError("n_q_points_1d is " + std::to_string(n_q_points_1d) +
                       ", but this element needs at least " +
                       std::to_string(local_space.n_nodes_1d()) + ".");
    if (std::pow(n_q_points_1d, std::max(dim, 2)) > 1e7)
      throw InputError("n_q_points_1d is " + std::to_string(n_q_points_1d) +
                       ", which is more than a cell can hold.");
    return {{n_q_points_1d}, {}, with_points, with_faces};
  }

  template unsigned int
  find_element_in_use(const DoFHandler<1> &);
  template unsigned int
  find_element_in_use(const DoFHandler<2> &);
  template unsigned int
  find_element_in_use(const DoFHandler<3> &);
  template class VelocityElement<1>;
  template class VelocityElement<2>;
  template class VelocityElement<3>;
} // namespace DGDissipation::internal
