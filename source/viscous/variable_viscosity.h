#ifndef dg_dissipation_viscous_variable_viscosity_h
#define dg_dissipation_viscous_variable_viscosity_h

#include <dg_dissipation/viscous/viscous_form.h>

#include <cmath>
#include <sstream>
#include <string>

#include "base/lanes.h"

namespace DGDissipation::internal
{
  template <int dim>
  std::string
  describe_bad_viscosity(const double value, const ViscosityPoint<dim> &point)
  {
    std::ostringstream message;
    message << "The variable viscosity is " << value << " at (" << point.position << "), on cell "
            << point.cell->id() << ". It must be finite and not negative.";
    return message.str();
  }


  /// Notes the first bad value in @p error.
  template <int dim>
  inline DEAL_II_ALWAYS_INLINE double
  ask_viscosity(const ViscousForm<dim> &form, const ViscosityPoint<dim> &point, std::string &error)
  {
    const double value = form.variable_viscosity(point);
    if (!(value >= 0 && std::isfinite(value)) && error.empty())
      error = describe_bad_viscosity(value, point);
    return value;
  }


  /// nu_F on one side of an inner face.
  template <typename Number>
  Number
  viscosity_on_face(const FaceViscosity mean, const Number &own, const Number &other)
  {
    if (mean == FaceViscosity::own)
      return own;
    return mean == FaceViscosity::harmonic ? quotient_or_zero(2. * own * other, own + other) :
                                             0.5 * (own + other);
  }
} // namespace DGDissipation::internal

#endif
