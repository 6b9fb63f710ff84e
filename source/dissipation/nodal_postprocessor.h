#ifndef dg_dissipation_dissipation_nodal_postprocessor_h
#define dg_dissipation_dissipation_nodal_postprocessor_h

#include <dg_dissipation/dissipation/dissipation.h>
#include <dg_dissipation/dissipation/lifting_space.h>

#include <memory>
#include <vector>

#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
  template <int dim>
  class CellPreconditioner;

  /// The split, and more integrals that come with it.
  struct NodalDissipation : Dissipation
  {
    /// These two exclude nu.
    double curl_squared = 0, divergence_squared = 0;

    /// total() - u.(Au - b). For a scheme with its own lifting it takes tested_with() instead.
    double boundary_power = 0;
  };

  /// The numerical part of a cell is its penalty term less the square of its @p lifting.
  inline double
  without_negative_round_off(const double numerical, const double lifting)
  {
    return numerical < 0 && numerical > -1e-12 * lifting ? 0 : numerical;
  }

  /// Splits the dissipation of a nodal vector.
  template <int dim>
  class NodalPostprocessor
  {
  public:
    /// The values of the HDG trace, by face batch, then by its two sides, then by quadrature point.
    using Trace = dealii::AlignedVector<dealii::Tensor<1, dim, Simd>>;

    /// Collective. Throws InputError if the lifting is not defined for this space.
    NodalPostprocessor(const NodalForm<dim> &form, LiftingSpace lifting);

    ~NodalPostprocessor();

    /**
     * Collective. Without a @p trace, that of the scheme is used. If @p flux is given, its entry j
     * becomes column j of C (grad u - L), projected into Q_p, in physical components.
     */
    NodalDissipation
    compute(const NodalVector        &u,
            const Trace              *trace = nullptr,
            std::vector<NodalVector> *flux  = nullptr) const;

    /// Collective. v.(Au - b), the viscous term with its Dirichlet data, tested with @p v.
    double
    tested_with(const NodalVector &u, const NodalVector &v) const;

    const NodalForm<dim> &form;

  private:
    const LiftingSpace                             lifting;
    std::unique_ptr<const CellPreconditioner<dim>> preconditioner;

    /// The right-hand sides of the cell problems, kept to save their allocation.
    mutable std::vector<NodalVector> loads;
  };
} // namespace DGDissipation::internal

#endif
