#ifndef dg_dissipation_viscous_scheme_traits_h
#define dg_dissipation_viscous_scheme_traits_h

#include <dg_dissipation/viscous/scheme.h>

#include "base/errors.h"
#include "base/lanes.h"
#include "viscous/face_flux.h"

namespace DGDissipation::internal
{
  /// What the loops need to know about a Scheme.
  struct SchemeTraits
  {
    enum class Trace
    {
      /// There are no face terms.
      none,
      /// u^ = {u}, and the penalty belongs to the face.
      mean,
      /// The tangential part of u^ is eliminated or supplied, and each side has its own penalty.
      tangential,
      /// All of u^ is supplied, and each side has its own penalty.
      supplied
    };

    enum class Lifting
    {
      /// The physical part is the broken gradient.
      none,
      /// The form has a consistency term, which the split lifts into a LiftingSpace.
      for_split,
      /// The form is the square of the flux, lifted into Q_k, plus a penalty on the jump.
      own,
      /// Likewise, but the penalty is on the liftings of the single faces.
      own_by_face
    };

    constexpr bool
    has_faces() const
    {
      return trace != Trace::none;
    }

    constexpr bool
    is_hybrid() const
    {
      return trace == Trace::tangential || trace == Trace::supplied;
    }

    constexpr bool
    has_own_lifting() const
    {
      return lifting == Lifting::own || lifting == Lifting::own_by_face;
    }

    const char *name;
    Trace       trace;
    Lifting     lifting;

    /// The sign of the adjoint consistency term, relative to a symmetric form.
    double symmetry;

    /// The safe lambda over the trace constant C_K.
    double safe_penalty;
  };

  inline SchemeTraits
  traits_of(const Scheme scheme)
  {
    using Trace   = SchemeTraits::Trace;
    using Lifting = SchemeTraits::Lifting;
    switch (scheme)
      {
        case Scheme::sip:
          return {"Scheme::sip", Trace::mean, Lifting::for_split, 1, 0.5};
        case Scheme::nip:
          return {"Scheme::nip", Trace::mean, Lifting::none, -1, 0};
        case Scheme::hdiv_hdg:
          return {"Scheme::hdiv_hdg", Trace::tangential, Lifting::for_split, 1, 1};
        case Scheme::conforming:
          return {"Scheme::conforming", Trace::none, Lifting::none, 1, 0};
        case Scheme::ldg:
          return {"Scheme::ldg", Trace::mean, Lifting::own, 1, 0};
        case Scheme::br2:
          return {"Scheme::br2", Trace::mean, Lifting::own_by_face, 1, 0};
        case Scheme::hdg:
          return {"Scheme::hdg", Trace::supplied, Lifting::own, 1, 0};
      }
    throw InputError("The scheme is none of the values of Scheme.");
  }

  inline FaceFlux<Simd>
  make_face_flux(const SchemeTraits &traits, const Simd &tau_plus, const Simd &tau_minus)
  {
    if (traits.is_hybrid())
      return FaceFlux<Simd>::hybrid(
        tau_plus, tau_minus, quotient_or_zero(Simd(1.), tau_plus + tau_minus));
    return FaceFlux<Simd>::interior_penalty(tau_plus, tau_minus);
  }
} // namespace DGDissipation::internal

#endif
