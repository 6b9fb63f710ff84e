#ifndef dg_dissipation_flow_box_cells_symbols_h
#define dg_dissipation_flow_box_cells_symbols_h

#include "flow/box/cells/modal_basis.h"
#include "viscous/face_flux.h"

namespace DGDissipation::internal::box
{
  /**
   * How a number on each cell or face varies along an axis in the wave with angle theta per cell
   * and phase delta. Every operator of the scheme maps such a wave to itself.
   */
  enum class Pattern
  {
    /// cos(theta (c + 1/2) + delta) on cell c: a scalar's symmetric modes.
    cosine,
    /// sin(theta (c + 1/2) + delta) on cell c: a scalar's antisymmetric modes.
    sine,
    /// cos(theta f + delta) on face f.
    face
  };

  /// The pattern of mode @p a. Along its own axis a velocity component behaves as a derivative.
  constexpr Pattern
  pattern_of_mode(const int a, const bool is_along)
  {
    return (a % 2 == 1) == is_along ? Pattern::cosine : Pattern::sine;
  }

  /**
   * The one-dimensional operators of the projection on one wave, in the notation of
   * DirectProjection: the eigenvectors V and eigenvalues of D D^T - U G U^T, then (V^T U G)^T and
   * G.
   */
  std::vector<double>
  projection_symbol(const ModalBasis &basis, double h, double angle);

  /// On a cell of size one, the penalty on u - u^, which for Method::dg is half the jump.
  inline double
  unit_tau(const SchemeSettings &scheme)
  {
    return (scheme.method == Method::dg ? 2 : 1) * scheme.penalty();
  }

  /// The viscous flux with unit viscosity, from a cell of size one to one of size 1 / @p ratio.
  template <typename Number>
  FaceFlux<Number>
  unit_face_flux(const SchemeSettings &scheme, const Number &ratio)
  {
    const Number own = unit_tau(scheme), other = own * ratio;
    return scheme.method == Method::dg ? FaceFlux<Number>::interior_penalty(own, other) :
                                         FaceFlux<Number>::hybrid(own, other, 1. / (own + other));
  }

  /**
   * The one-dimensional viscous operator with unit viscosity and cell size on one wave, for a
   * velocity component along or across the axis.
   */
  SmallMatrix
  viscous_symbol(const ModalBasis       &basis,
                 const FaceFlux<double> &face,
                 bool                    is_along,
                 double                  angle);

  /// The spectral radius of one-dimensional central advection with unit speed and cell size.
  double
  advection_radius(const SchemeSettings &scheme);

  /// That of the upwind term, over advection_radius().
  double
  upwind_ratio(const SchemeSettings &scheme);

  /// The spectral radius of viscous_symbol() over all waves.
  double
  viscous_radius(const ModalBasis &basis, const FaceFlux<double> &face, bool is_along);
} // namespace DGDissipation::internal::box

#endif
