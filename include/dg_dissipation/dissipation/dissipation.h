#ifndef dg_dissipation_dissipation_dissipation_h
#define dg_dissipation_dissipation_dissipation_h

#include <deal.II/lac/vector.h>

namespace DGDissipation
{
  /**
   * The viscous dissipation @f$\nu a_h(u,u)@f$ of a field, and its parts. The numbers are integrals
   * over the whole domain, and are the same on all ranks.
   */
  struct Dissipation
  {
    /// @f$\nu \|\nabla_h u - L\|^2@f$, where @f$L@f$ is the lifting of @f$u - \hat u@f$.
    double physical = 0;

    /// @f$\nu \sum_K \int_{\partial K} \tau |u-\hat u|^2 - \nu \|L\|^2@f$.
    double numerical = 0;

    /// @f$\nu \|\nabla_h u\|^2@f$, the customary notion of physical dissipation.
    double physical_broken = 0;

    /// The face terms of @f$\nu a_h(u,u)@f$. They can be negative for a stable scheme.
    double numerical_broken = 0;

    /**
     * The share of each cell in #physical, by CellAccessor::active_cell_index(). It is zero on
     * cells of other ranks.
     */
    dealii::Vector<double> physical_per_cell;

    /**
     * The share of each cell in #numerical, likewise. A value that is negative by round-off only
     * is set to zero, since GridRefinement rejects negative indicators.
     */
    dealii::Vector<double> numerical_per_cell;

    /// @f$\nu a_h(u,u)@f$.
    double
    total() const
    {
      return physical_broken + numerical_broken;
    }
  };
} // namespace DGDissipation

#endif
