#ifndef dg_dissipation_dissipation_dissipation_h
#define dg_dissipation_dissipation_dissipation_h

#include <deal.II/lac/vector.h>

#include <optional>

namespace DGDissipation
{
  /**
   * Integrals of @f$\sigma = \nabla_h u - L@f$ that compressible codes report. Here @f$L@f$ is the
   * lifting into
   * @f$Q_k@f$ of Bassi and Rebay for every scheme, since a stress that ignores rotations or
   * dilations leaves those of its own lifting open.
   */
  struct CompressibleParts
  {
    /// @f$\int \mu |\mathrm{curl}\, \sigma|^2@f$, with the vorticity that @f$\sigma@f$ stands for.
    double solenoidal = 0;

    /// @f$c \int \mu (\mathrm{tr}\, \sigma)^2@f$. For the three values of Stress, @f$c@f$ is 1, 2
    /// and 4/3.
    double dilatational = 0;

    /// @f$\int p\, \mathrm{tr}\, \sigma@f$, which the kinetic energy gains from the internal one.
    double pressure_dilatation = 0;
  };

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

    /// @f$\int t \cdot u@f$, what ViscousForm::wall_stress takes. It is in neither of the two
    /// parts.
    double wall = 0;

    /// On how many cells #numerical_per_cell is negative. Any at all say that the penalty is not
    /// safe.
    dealii::types::global_cell_index n_negative_cells = 0;

    /// For ConservedVariables.
    std::optional<CompressibleParts> compressible = std::nullopt;

    /// @f$\nu a_h(u,u)@f$, with #wall.
    double
    total() const
    {
      return physical_broken + numerical_broken + wall;
    }
  };
} // namespace DGDissipation

#endif
