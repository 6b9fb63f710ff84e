#ifndef dg_dissipation_viscous_conserved_variables_h
#define dg_dissipation_viscous_conserved_variables_h

#include <deal.II/base/array_view.h>

#include <functional>

namespace DGDissipation
{
  /**
   * Says that ViscousForm::components are the momentum @f$m@f$ of a compressible flow. The split is
   * then that of the interpolant of @f$u = m/\rho@f$ in the degree + 1 points per axis of
   * ViscousForm::quadrature, and the viscosity is the dynamic one. All components must have the
   * same variant of FE_DGQ.
   */
  struct ConservedVariables
  {
    /// The component that holds @f$\rho@f$, which must be positive.
    unsigned int density = 0;

    /// @f$p@f$, from the values of all components in a point. It is evaluated at each use.
    std::function<double(const dealii::ArrayView<const double> &)> pressure = {};
  };
} // namespace DGDissipation

#endif
