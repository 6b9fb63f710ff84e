#ifndef dg_dissipation_base_caller_elements_h
#define dg_dissipation_base_caller_elements_h

#include <deal.II/dofs/dof_handler.h>

#include <deal.II/fe/component_mask.h>
#include <deal.II/fe/fe.h>

#include <utility>
#include <vector>

namespace DGDissipation::internal
{
  /// The first of the selected components and their number. Throws InputError if they have gaps.
  std::pair<unsigned int, unsigned int>
  selected_range(const dealii::ComponentMask &mask, unsigned int n_components);

  template <int dim>
  struct VelocityComponents
  {
    unsigned int first, count;

    /// The element of each component, or a Raviart-Thomas element for all.
    const dealii::FiniteElement<dim> *base;
  };

  /// Throws InputError unless @p mask selects a scalar or a vector in an element that the library
  /// knows.
  template <int dim>
  VelocityComponents<dim>
  find_velocity(const dealii::FiniteElement<dim> &element, const dealii::ComponentMask &mask);

  /**
   * Collective. The indices of the elements that some cell has, in ascending order. Throws
   * InputError if the unknowns are not those of today's mesh.
   */
  template <int dim>
  std::vector<unsigned int>
  find_elements_in_use(const dealii::DoFHandler<dim> &dof_handler);

  /// The same if there must be only one.
  template <int dim>
  unsigned int
  find_element_in_use(const dealii::DoFHandler<dim> &dof_handler);

  /// The places among the locally owned unknowns of those that @p mask does not select.
  template <int dim>
  std::vector<unsigned int>
  find_other_entries(const dealii::DoFHandler<dim> &dof_handler, const dealii::ComponentMask &mask);

  /// Throws InputError unless a caller's @p n_q_points_1d is zero, or suits an element with so many
  /// nodes per axis.
  void
  check_n_points(unsigned int n_q_points_1d, unsigned int n_nodes_1d, unsigned int dim);
} // namespace DGDissipation::internal

#endif
