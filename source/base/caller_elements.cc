#include "base/caller_elements.h"

#include <deal.II/dofs/dof_accessor.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>

#include <dg_dissipation/base/compatibility.h>

#include "base/collective.h"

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

    template <typename... Kinds, int dim>
    bool
    is_any_of(const FiniteElement<dim> *element)
    {
      return (... || (dynamic_cast<const Kinds *>(element) != nullptr));
    }

    /// A DoFHandler does not know that its mesh was refined. The count shows it.
    template <int dim>
    void
    check_dofs_are_fresh(const DoFHandler<dim>     &dof_handler,
                         const std::vector<double> &cells_per_element)
    {
      const auto &elements    = dof_handler.get_fe_collection();
      double      n_dofs      = 0;
      bool        shares_dofs = false;
      for (unsigned int i = 0; i < elements.size(); ++i)
        {
          n_dofs += cells_per_element[i] * elements[i].n_dofs_per_cell();
          shares_dofs =
            shares_dofs || (cells_per_element[i] > 0 && elements[i].max_dofs_per_face() > 0);
        }
      if (shares_dofs)
        {
          DoFHandler<dim> fresh(dof_handler.get_triangulation());
          for (auto cell = fresh.begin_active(), given = dof_handler.begin_active();
               cell != fresh.end() && elements.size() > 1;
               ++cell, ++given)
            if (cell->is_locally_owned())
              cell->set_active_fe_index(given->active_fe_index());
          fresh.distribute_dofs(elements);
          n_dofs = fresh.n_dofs();
        }
      if (n_dofs != dof_handler.n_dofs())
        throw InputError("The mesh has changed since distribute_dofs() was called. Call it again.");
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
  VelocityComponents<dim>
  find_velocity(const FiniteElement<dim> &element, const ComponentMask &mask)
  {
    const auto [first, count] = selected_range(mask, element.n_components());
    if (count != 1 && (dim == 1 || count != dim))
      throw InputError("The velocity must have 1 or dim components, but " + std::to_string(count) +
                       " of " + element.get_name() + " are selected. Set ViscousForm::components.");

    const auto [base, start] = innermost_element(element, first);
    if (!is_any_of<FE_DGQ<dim>,
                   FE_Q<dim>,
                   FE_RaviartThomasNodal<dim>,
                   FE_SimplexDGP<dim>,
                   FE_SimplexP<dim>>(base))
      throw InputError("The element " + base->get_name() +
                       " is not supported. Supported are FE_DGQ and its variants, FE_Q, "
                       "FE_RaviartThomasNodal, FE_SimplexDGP and FE_SimplexP.");
    if (is_any_of<FE_RaviartThomasNodal<dim>>(base) && (dim == 1 || count != dim || start != 0))
      throw InputError("A Raviart-Thomas velocity must be selected whole, in 2 or 3 dimensions.");
    for (unsigned int c = first; c < first + count; ++c)
      if (innermost_element(element, c).first->get_name() != base->get_name())
        throw InputError("The components of the velocity have different elements in " +
                         element.get_name() + ". Set ViscousForm::components.");
    return {first, count, base};
  }


  template <int dim>
  std::vector<unsigned int>
  find_elements_in_use(const DoFHandler<dim> &dof_handler)
  {
    if (dof_handler.get_fe_collection().size() == 0 || !dof_handler.has_active_dofs())
      throw InputError("The DoFHandler has no unknowns. Call distribute_dofs() first.");

    std::vector<double> counts(dof_handler.get_fe_collection().size());
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        ++counts[cell->active_fe_index()];
    counts = summed_over_ranks(counts, compatibility::communicator(dof_handler));
    check_dofs_are_fresh(dof_handler, counts);

    std::vector<unsigned int> indices;
    for (unsigned int i = 0; i < counts.size(); ++i)
      if (counts[i] > 0)
        indices.push_back(i);
    return indices;
  }


  template <int dim>
  unsigned int
  find_element_in_use(const DoFHandler<dim> &dof_handler)
  {
    const std::vector<unsigned int> indices = find_elements_in_use(dof_handler);
    if (indices.size() != 1)
      throw InputError("The matrix-free loops do not support a DoFHandler whose cells have "
                       "different elements (hp).");
    return indices[0];
  }


  template <int dim>
  std::vector<unsigned int>
  find_other_entries(const DoFHandler<dim> &dof_handler, const ComponentMask &mask)
  {
    const unsigned int n_components = dof_handler.get_fe_collection().n_components();
    if (mask.n_selected_components(n_components) == n_components)
      return {};

    const IndexSet                      &owned = dof_handler.locally_owned_dofs();
    std::vector<bool>                    is_selected(owned.n_elements());
    std::vector<types::global_dof_index> indices;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          indices.resize(cell->get_fe().n_dofs_per_cell());
          cell->get_dof_indices(indices);
          for (unsigned int i = 0; i < indices.size(); ++i)
            if (mask[cell->get_fe().get_nonzero_components(i).first_selected_component()] &&
                owned.is_element(indices[i]))
              is_selected[owned.index_within_set(indices[i])] = true;
        }

    std::vector<unsigned int> others;
    for (unsigned int i = 0; i < is_selected.size(); ++i)
      if (!is_selected[i])
        others.push_back(i);
    return others;
  }


  void
  check_n_points(const unsigned int n_q_points_1d,
                 const unsigned int n_nodes_1d,
                 const unsigned int dim)
  {
    const std::string start = "n_q_points_1d is " + std::to_string(n_q_points_1d);
    if (n_q_points_1d != 0 && n_q_points_1d < n_nodes_1d)
      throw InputError(start + ", but this element needs at least " + std::to_string(n_nodes_1d) +
                       ".");
    if (std::pow(n_q_points_1d, std::max(dim, 2U)) > 1e7)
      throw InputError(start + ", which is more than a cell can hold.");
  }


#define DG_DISSIPATION_INSTANTIATE_ELEMENTS(dim)                                    \
  template VelocityComponents<(dim)> find_velocity(const FiniteElement<dim> &,      \
                                                   const ComponentMask &);          \
  template std::vector<unsigned int> find_elements_in_use(const DoFHandler<dim> &); \
  template unsigned int              find_element_in_use(const DoFHandler<dim> &);  \
  template std::vector<unsigned int> find_other_entries(const DoFHandler<dim> &,    \
                                                        const ComponentMask &)

  DG_DISSIPATION_INSTANTIATE_ELEMENTS(1);
  DG_DISSIPATION_INSTANTIATE_ELEMENTS(2);
  DG_DISSIPATION_INSTANTIATE_ELEMENTS(3);
} // namespace DGDissipation::internal
