#ifndef dg_dissipation_base_velocity_element_h
#define dg_dissipation_base_velocity_element_h

#include <deal.II/fe/component_mask.h>
#include <deal.II/fe/fe.h>

#include <array>
#include <vector>

#include "base/broken_space.h"
#include "base/caller_elements.h"

namespace DGDissipation::internal
{
  /**
   * The velocity part of a caller's element, as a tensor-product basis that is to be changed into
   * that of BrokenSpace. The 1D factors are read off the shape functions, so nothing here depends
   * on how a version of deal.II chooses or numbers them.
   */
  template <int dim>
  class VelocityElement
  {
  public:
    /// Collective. Throws InputError if the element is not supported.
    VelocityElement(const dealii::DoFHandler<dim> &dof_handler, const dealii::ComponentMask &mask);

    /// Changes coefficients, placed by ShapeFunction::position, into nodal values in place.
    void
    to_nodal(Simd *values, bool transpose = false) const;

    /**
     * For FE_DGQ. Takes the integrals of a field with the shape functions, scaled as coefficients
     * are for to_nodal(), to those with the nodal basis.
     */
    void
    to_nodal_integrals(Simd *values) const;

    /// A point of the unit cell in which no shape function vanishes.
    static dealii::Point<dim>
    generic_point();

    struct ShapeFunction
    {
      /// Within the caller's element.
      unsigned int index;
      /// Within the velocity.
      unsigned int component;
      /// By component, then lexicographically by the numbers of its factors.
      unsigned int position;
      /// In generic_point(), where all factors are one.
      double value;
    };

    std::vector<ShapeFunction> shape_functions;

    /// Within the FECollection of the caller.
    unsigned int fe_index = 0;

    LocalSpace   local_space;
    unsigned int first_component = 0;
    bool         is_continuous   = false;

  private:
    void
    factorize(const dealii::FiniteElement<dim> &element, unsigned int component);

    /// factors[component][axis] holds one 1D function after another by its nodal values.
    std::array<std::array<std::vector<double>, dim>, dim>        factors;
    std::array<std::array<dealii::FullMatrix<double>, dim>, dim> inverse_factors;
  };
} // namespace DGDissipation::internal

#endif
