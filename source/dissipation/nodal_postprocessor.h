#ifndef dg_dissipation_dissipation_nodal_postprocessor_h
#define dg_dissipation_dissipation_nodal_postprocessor_h

#include <dg_dissipation/dissipation/lifting_space.h>

#include <memory>
#include <vector>

#include "dissipation/split_sums.h"
#include "viscous/nodal_form.h"

namespace DGDissipation::internal
{
  template <int dim>
  class CellPreconditioner;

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
     * becomes column j of C (grad u - L), projected into Q_p, in physical components, and if asked
     * for times the variable viscosity.
     */
    FullSplit
    compute(const NodalVector        &u,
            const Trace              *trace          = nullptr,
            std::vector<NodalVector> *flux           = nullptr,
            bool                      with_viscosity = false) const;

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
